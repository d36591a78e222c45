import { pairs } from '../generators/problems.js'
import { anySpaces } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { integral, l1, primalValue, sum, transportCostOf, transpose } from '../harness/dense.js'

export default claim({
  says: 'the plan is feasible, and its primal value is the dual value ⟨α, f⟩ + ⟨β, g⟩',
  runs: 150,
  input: pairs(anySpaces()),
  async check(problem, judge, lab) {
    const { alpha, beta, costs, options } = problem
    const { value, transportCost, potentials, plan } = await lab.transport(alpha, beta, { ...options, plan: true })
    const allowed = lab.tolerance + lab.rounding(problem)
    judge.atMost("the plan's rows", l1(plan.map(sum), alpha.masses), allowed)
    judge.atMost("the plan's columns", l1(transpose(plan).map(sum), beta.masses), allowed)
    judge.near(
      'the dual value',
      integral(alpha.masses, potentials[0]) + integral(beta.masses, potentials[1]),
      value,
      lab.valueError(problem),
    )
    judge.near(
      'the primal value',
      primalValue(plan, costs, options.epsilon, alpha.masses, beta.masses),
      value,
      lab.planError(problem),
    )
    judge.near(
      'the transport cost',
      transportCost,
      transportCostOf(plan, costs),
      2 * allowed * problem.reach + lab.valueError(problem),
    )
  },
})
