import { relativeEntropy, unwrap } from '../../src/index.js'
import { pairsOfKinds } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { primalValue, referenceMasses } from '../harness/dense.js'

export default claim({
  says: 'OT^m from its primal definition is OT^⊗ + ε KL(α | m) + ε KL(β | m), for m uniform or Lebesgue',
  runs: 150,
  input: pairsOfKinds(['uniform', 'lebesgue']),
  async check(problem, judge, lab) {
    const { kind, alpha, beta, rows, columns, costs, options } = problem
    const { value, plan } = await lab.transport(alpha, beta, { ...options, plan: true })
    const primal = primalValue(
      plan,
      costs,
      options.epsilon,
      referenceMasses(kind, alpha.masses, rows.axes),
      referenceMasses(kind, beta.masses, columns.axes),
    )
    const entropies = unwrap(relativeEntropy(alpha, kind)) + unwrap(relativeEntropy(beta, kind))
    judge.near('the identity', value + options.epsilon * entropies, primal, lab.planError(problem))
    judge.near(
      "the solver's value",
      (await lab.between(kind, alpha, beta, options)).value,
      primal,
      lab.planError(problem),
    )
  },
})
