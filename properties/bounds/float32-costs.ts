import fc from 'fast-check'
import { oracleTransport } from '../../src/oracle/index.js'
import { verify } from '../../src/proof/index.js'
import { between, decades, exactly, masses } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { sum } from '../harness/dense.js'
import { inFull } from '../harness/fifty-digits.js'
import { solverOf } from '../harness/stated.js'

const { fround } = Math
const dot = (x, y) => x.reduce((total, each, a) => fround(total + fround(each * y[a])), 0)

/** As array libraries work squared distances out. The order of the sum is what spoils the symmetry. */
const inFloat32 = (points) =>
  points.map((x) => points.map((y) => fround(fround(dot(x, x) - 2 * dot(x, y)) + dot(y, y))))

export default claim({
  says: 'squared distances that were worked out in float32 can be debiased, and the bounds hold for them as they are',
  runs: 16,
  needsFloat64: true,
  shares: { asymmetric: [0.6, 1] },
  input: fc.noBias(
    fc
      .constantFrom(4, 40)
      .chain((count) =>
        fc.tuple(exactly(count, exactly(2, between(-0.7, 0.7))), exactly(2, masses(count)), decades(-2, 0)),
      ),
  ),
  async check([points, measures, epsilon], judge, lab) {
    const cost = inFloat32(points.map((point) => point.map(fround)))
    if (cost.some((row, i) => row.some((entry, j) => entry !== cost[j][i]))) judge.count('asymmetric')
    const problem = { support: { cost }, measures, epsilon }
    const barycenter = await lab.solve(solverOf({ task: 'barycenter', ...problem }, { proof: true }))
    judge.atMost('the tolerance in force', barycenter.tolerance, 1e-3)
    judge.atMost("the checker's gap", verify(barycenter.proof).right.gap, 1.1 * barycenter.gap)

    const { value, errorBound, proof } = await lab.solve(solverOf({ task: 'divergence', ...problem }, { proof: true }))
    judge.atMost("the checker's bound on S_ε", verify(proof).right.gap, 3 * errorBound + 1e-11)
    if (points.length > 4) return
    const terms = [
      [0, 1, 1],
      [0, 0, -0.5],
      [1, 1, -0.5],
    ].map(
      ([k, l, share]) =>
        share * oracleTransport(inFull({ ...problem, measures: [measures[k], measures[l]] })).right.value.toNumber(),
    )
    judge.near('S_ε', value, sum(terms), errorBound + 1e-15)
  },
})
