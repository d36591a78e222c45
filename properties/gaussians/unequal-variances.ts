import fc from 'fast-check'
import { gaussiansOnLine } from '../generators/gaussians.js'
import { between, decades } from '../generators/numbers.js'
import { METHODS } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { judgeMoments } from '../harness/gaussian-errors.js'
import { predicted, predictedVariance } from '../harness/predictions.js'

const ratios = { debiased: decades(-1.5, 1.5), ibp: decades(-1.5, 1), product: between(0.05, 0.8) }

export default claim({
  says: 'Theorems 1 to 3 (i): the three variance equations, for unequal variances and weights and up to 5 inputs',
  runs: 30,
  input: fc
    .constantFrom(...METHODS)
    .chain((method) => fc.tuple(fc.constant(method), gaussiansOnLine({ ratio: ratios[method] }))),
  async check([method, problem], judge, lab) {
    const { centre } = await judgeMoments(judge, lab, problem, method, predictedVariance(method, problem))
    judge.near('the predicted mean', predicted(method, problem).mean[0], centre, 1e-14)
  },
})
