import fc from 'fast-check'
import { unwrap } from '../../src/index.js'
import { discretize, gaussianTransport } from '../../src/theory/index.js'
import { gaussiansOnLine } from '../generators/gaussians.js'
import { between } from '../generators/numbers.js'
import { METHODS } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { combinations, costsBetween, integral, l1, logApply } from '../harness/dense.js'
import { solveOnLine } from '../harness/gaussian-errors.js'
import { predicted, valueOf } from '../harness/predictions.js'

export default claim({
  says: 'the three barycenters are Gaussian in shape, not only in two moments',
  runs: 15,
  input: fc.tuple(fc.constantFrom(...METHODS), gaussiansOnLine({ ratio: between(0.05, 0.8) })),
  async check([method, problem], judge, lab) {
    const { gaussians, weights, epsilon } = problem
    const prediction = predicted(method, problem)
    const { support, measures, measure, gap } = await solveOnLine(lab, problem, method, prediction.covariance[0][0])
    const points = combinations(support.axes)
    // F − least F ≥ ε KL for IBP, and Pinsker's inequality turns KL into L1.
    const allowed = Math.sqrt((2 * gap) / epsilon)
    if (method === 'ibp')
      judge.atMost('the L1 distance', l1(measure.masses, unwrap(discretize(prediction, support)).masses), allowed)

    // The other two are pinned only after smoothing: sent back through the predicted plan, they must give each input.
    const errors = gaussians.map((input, k) => {
      const [f] = unwrap(gaussianTransport(input, prediction, { epsilon })).potentials
      const logScaling = points.map((x, i) => Math.log(measures[k].masses[i]) + valueOf(f, x) / epsilon)
      const costs = costsBetween(points, points, 2)
      const logB = logApply(costs, epsilon, logScaling).map((log, j) => Math.log(measure.masses[j]) - log)
      return l1(
        logApply(costs, epsilon, logB).map((log, i) => Math.exp(log + logScaling[i])),
        measures[k].masses,
      )
    })
    judge.atMost('the L1 distance after smoothing', integral(weights, errors), allowed)
  },
})
