import fc from 'fast-check'
import { barycenter, grid, measure, unwrap } from '../../src/index.js'
import { between, decades, exactly } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { integral, logSumExp } from '../harness/dense.js'
import { sloppy } from '../harness/sloppy.js'
import { resultOf } from '../harness/stated.js'

const POINTS = [0, 0.5, 1]

export default claim({
  says: "where no plan has a choice, IBP's gap still covers what the errors in its products with K do to α",
  runs: 100,
  needsFloat64: true,
  input: fc.noBias(fc.tuple(between(0.1, 0.9), decades(-1, 1), decades(-5, -1), exactly(6, fc.constantFrom(-1, 1)))),
  check([weight, epsilon, rounding, signs], judge) {
    const line = unwrap(grid([POINTS]))
    const spikes = [0, 1].map((end) =>
      unwrap(
        measure(
          line,
          POINTS.map((x) => +(x === end)),
        ),
      ),
    )
    const options = { epsilon, weights: [1 - weight, weight], method: 'ibp', executor: sloppy(rounding, signs) }
    const {
      measure: { masses },
      gap,
    } = resultOf(barycenter(spikes, options))
    // The minimiser is a Gibbs measure, and F over the least is ε times the KL divergence to it.
    const logs = POINTS.map((x) => -((1 - weight) * x ** 2 + weight * (1 - x) ** 2) / epsilon)
    const logRatios = logs.map((log, j) => Math.log(masses[j]) - log + logSumExp(logs))
    judge.atMost('F over the least', epsilon * (integral(masses, logRatios) - 1e-14), gap)
  },
})
