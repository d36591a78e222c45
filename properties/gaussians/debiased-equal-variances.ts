import { unwrap } from '../../src/index.js'
import { discretize, gaussian } from '../../src/theory/index.js'
import { gaussiansOnLine } from '../generators/gaussians.js'
import { decades } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { judgeMoments } from '../harness/gaussian-errors.js'
import { predictedVariance } from '../harness/predictions.js'

export default claim({
  says: 'Theorem 3 (ii): with equal variances the debiased barycenter has that variance, at every ε',
  runs: 20,
  input: gaussiansOnLine({ equal: true, ratio: decades(-1.5, 1.5) }),
  async check(problem, judge, lab) {
    const [variance] = problem.variances
    judge.near('the prediction', predictedVariance('debiased', problem), variance, 1e-14)
    const { measure, support, centre, gap } = await judgeMoments(judge, lab, problem, 'debiased', variance)
    // The inputs are shifts of one shape, so F − least F is exactly S_ε to that shape at the mean.
    const shape = unwrap(discretize(unwrap(gaussian(centre, variance)), support))
    const { value, errorBound } = await lab.divergence(measure, shape, { epsilon: problem.epsilon })
    judge.atMost('S_ε to the Gaussian', value - errorBound, gap)
  },
})
