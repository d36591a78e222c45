import fc from 'fast-check'
import { dampings } from '../generators/damped.js'
import { gaussiansOnLine } from '../generators/gaussians.js'
import { decades } from '../generators/numbers.js'
import { METHODS } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { integral } from '../harness/dense.js'
import { predictedVariance } from '../harness/predictions.js'
import { big, dot } from '../../src/oracle/big.js'

/** Left less right side of each theorem's equation as printed, in 50 digits. It falls through its positive root. */
function residual(method, { variances, weights, epsilon, damping }, variance) {
  const [t, x] = [big(epsilon).div(2), big(variance)]
  const radical = (v) => t.pow(2).plus(v.times(x).times(4)).sqrt()
  const right = { ibp: x.times(2).minus(t), product: x.times(2).plus(t), debiased: radical(x) }[method]
  return dot(
    weights.map(big),
    variances.map((v) => radical(big(v)).minus(right).plus(big(damping).times(epsilon))),
  )
}

const nearThreshold = decades(-9, -1).map((margin) => 1 - margin)

export default claim({
  says: 'the predicted variances solve the printed equations to 13 digits, for ε′²/σ² from 1e-8 to 1e8 and near collapse, damped or not',
  runs: 400,
  input: fc.tuple(
    fc.constantFrom(...METHODS),
    gaussiansOnLine({ ratio: fc.oneof(decades(-8, 8), nearThreshold) }),
    fc.oneof(fc.constant(0), dampings),
  ),
  check([method, inputs, damping], judge) {
    const problem = { ...inputs, damping: method === 'ibp' ? 0 : damping }
    const variance = predictedVariance(method, problem)
    const threshold = integral(problem.weights, problem.variances)
    // Near collapse the root is a difference of the inputs, whose own rounding it inherits.
    const allowed = 1e-13 * variance + (method === 'product' ? 1e-15 * threshold : 0)
    judge.holds('the root is not higher', residual(method, problem, variance + allowed).lte(0))
    if (variance > allowed) judge.holds('the root is not lower', residual(method, problem, variance - allowed).gte(0))
  },
})
