import fc from 'fast-check'
import { DAMPED_METHODS } from '../generators/damped.js'
import { gaussiansOnLine } from '../generators/gaussians.js'
import { decades } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { judgeMoments } from '../harness/gaussian-errors.js'
import { predictedVariance } from '../harness/predictions.js'

export default claim({
  says: 'damped barycenters of Gaussians have the variance of their equation, and the product one never collapses',
  runs: 20,
  input: fc.tuple(
    fc.constantFrom(...DAMPED_METHODS),
    gaussiansOnLine({ ratio: decades(-1.5, 0.5) }),
    decades(-1.5, 0.5),
  ),
  async check([method, inputs, damping], judge, lab) {
    const problem = { ...inputs, damping }
    await judgeMoments(judge, lab, problem, method, predictedVariance(method, problem))
  },
})
