import { pairs } from '../generators/problems.js'
import { positionedSpaces } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { kernelProduct, scalingOf } from '../harness/dense.js'

export default claim({
  says: 'S_ε is symmetric, zero on the diagonal, and at least (ε/2)‖μ − μ′‖²_K, which is positive off it',
  runs: 100,
  input: pairs(positionedSpaces()),
  async check(problem, judge, lab) {
    const { alpha, beta, costs, options } = problem
    const { epsilon } = options
    const divergence = async (x, y) => (await lab.divergence(x, y, options)).value
    const scaling = async (measure) =>
      scalingOf(measure.masses, (await lab.selfTransport(measure, options)).potentials[0], epsilon)
    const [value, first, second] = [await divergence(alpha, beta), await scaling(alpha), await scaling(beta)]
    const r = first.map((entry, i) => entry - second[i])
    judge.atMost('−S_ε', -value, lab.valueError(problem))
    judge.atMost(
      'the kernel distance over S_ε',
      (epsilon / 2) * kernelProduct(costs, epsilon, r, r) - value,
      lab.entropicError(problem),
    )
    judge.near('S_ε(α, α)', await divergence(alpha, alpha), 0, lab.valueError(problem))
    judge.near('S_ε(β, α)', await divergence(beta, alpha), value, 2 * lab.valueError(problem))
  },
})
