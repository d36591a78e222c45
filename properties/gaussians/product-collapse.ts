import fc from 'fast-check'
import { gaussiansOnLine } from '../generators/gaussians.js'
import { between } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { integral } from '../harness/dense.js'
import { judgeMoments } from '../harness/gaussian-errors.js'
import { predicted, predictedVariance } from '../harness/predictions.js'

export default claim({
  says: 'Theorem 2 (ii): the product barycenter is a Dirac from ε′² = Σ w σ² on, and not before',
  runs: 16,
  input: gaussiansOnLine({ ratio: fc.oneof(between(0.8, 0.95), between(1.001, 1.2), between(1.2, 4)) }),
  async check(problem, judge, lab) {
    const margin = 1 - integral(problem.weights, problem.variances) / (problem.epsilon / 2)
    judge.holds(
      'the prediction has the right kind',
      predicted('product', problem).kind === (margin >= 0 ? 'dirac' : 'gaussian'),
    )
    const { variance, gap } = await judgeMoments(judge, lab, problem, 'product', predictedVariance('product', problem))
    // Past the threshold the margin is the objective's slope in the variance, at 0.
    if (margin > 0) judge.atMost('the variance', variance, gap / margin)
  },
})
