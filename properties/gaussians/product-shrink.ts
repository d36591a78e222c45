import { gaussiansOnLine } from '../generators/gaussians.js'
import { between } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { judgeMoments } from '../harness/gaussian-errors.js'
import { predictedVariance } from '../harness/predictions.js'

export default claim({
  says: 'Theorem 2 (i): the product reference shrinks σ² to σ² − ε′²',
  runs: 10,
  input: gaussiansOnLine({ equal: true, ratio: between(0.05, 0.8) }),
  async check(problem, judge, lab) {
    const shrunk = problem.variances[0] - problem.epsilon / 2
    judge.near('the prediction', predictedVariance('product', problem), shrunk, 1e-14)
    await judgeMoments(judge, lab, problem, 'product', shrunk)
  },
})
