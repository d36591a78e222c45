import { pairs } from '../generators/problems.js'
import { debiasableSpaces } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { integral, logApply, transportCostOf } from '../harness/dense.js'

export default claim({
  says: 'Proposition 1: one potential h serves both sides of OT(α, α), which is 2⟨α, h⟩',
  runs: 150,
  input: pairs(debiasableSpaces()),
  async check(problem, judge, lab) {
    const { alpha, costs, options } = problem
    const { epsilon } = options
    const { value, transportCost, potentials, plan } = await lab.selfTransport(alpha, { ...options, plan: true })
    const [h] = potentials
    const allowed = lab.tolerance + lab.rounding(problem)
    const sums = logApply(
      costs,
      epsilon,
      Array.from(alpha.masses, (mass, i) => Math.log(mass) + h[i] / epsilon),
    )
    judge.atMost(
      'e^(h/ε) K(e^(h/ε) α) − 1',
      integral(
        alpha.masses,
        sums.map((log, i) => Math.abs(Math.expm1(log + h[i] / epsilon))),
      ),
      allowed,
    )
    judge.near('2⟨α, h⟩', 2 * integral(alpha.masses, h), value, lab.valueError(problem))
    judge.near(
      'the transport cost',
      transportCost,
      transportCostOf(plan, costs),
      2 * allowed * problem.reach + lab.valueError(problem),
    )
    judge.near(
      "Sinkhorn's value",
      (await lab.transport(alpha, alpha, options)).value,
      value,
      2 * lab.valueError(problem),
    )
  },
})
