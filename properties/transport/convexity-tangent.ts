import { pairsOfKinds } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { integral } from '../harness/dense.js'

export default claim({
  says: 'Proposition 4: OT^⊗, OT^U, OT^L and S_ε lie above their tangents',
  runs: 100,
  input: pairsOfKinds(),
  async check(problem, judge, lab) {
    const { kind, alpha, otherAlpha, beta, options } = problem
    const [here, there] = [
      await lab.between(kind, alpha, beta, options),
      await lab.between(kind, otherAlpha, beta, options),
    ]
    const tangent =
      here.value + integral(otherAlpha.masses, here.gradients[0]) - integral(alpha.masses, here.gradients[0])
    judge.atMost('the tangent over the value', tangent - there.value, 3 * lab.errorOfKind(problem))
  },
})
