import { gaussiansOnLine } from '../generators/gaussians.js'
import { decades } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { judgeMoments } from '../harness/gaussian-errors.js'
import { predictedVariance } from '../harness/predictions.js'

export default claim({
  says: 'Theorem 1 (ii): IBP blurs σ² to σ² + ε′²',
  runs: 20,
  input: gaussiansOnLine({ equal: true, ratio: decades(-1.5, 1) }),
  async check(problem, judge, lab) {
    const blurred = problem.variances[0] + problem.epsilon / 2
    judge.near('the prediction', predictedVariance('ibp', problem), blurred, 1e-14 * blurred)
    await judgeMoments(judge, lab, problem, 'ibp', blurred)
  },
})
