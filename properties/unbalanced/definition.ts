import fc from 'fast-check'
import { positiveMeasure, unwrap } from '../../src/index.js'
import { decades, exactly } from '../generators/numbers.js'
import { epsilons, pairs } from '../generators/problems.js'
import { anySpaces } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { generalisedKl, sum, transportCostOf, transpose } from '../harness/dense.js'

const penaltyOf = (sums, masses) => generalisedKl([sums], [Array.from(masses, Math.log)])

export default claim({
  says: 'with ρ the value is the objective of the plan, whose marginals are α e^(−f/ρ) and β e^(−g/ρ), and gives its gradients',
  runs: 60,
  input: fc.tuple(pairs(anySpaces(), epsilons(-2.5, 1)), exactly(2, decades(-1, 1)), decades(-1.3, 1.5)),
  async check([problem, totals, rho], judge, lab) {
    const [{ costs }, { epsilon, cost }] = [problem, problem.options]
    const [alpha, beta] = [problem.alpha, problem.beta].map(({ support, masses }, side) =>
      unwrap(
        positiveMeasure(
          support,
          masses.map((mass) => mass * totals[side]),
        ),
      ),
    )
    const options = { epsilon, cost, rho }
    const result = await lab.transport(alpha, beta, { ...options, plan: true })
    const plan = result.plan.map((row) => Array.from(row))
    const marginals = [plan.map(sum), transpose(plan).map(sum)]
    const mass = sum(marginals[0])
    const share = 10 * (result.tolerance + lab.rounding(problem) * (1 + epsilon / rho))
    const allowed = share * (mass + totals[0] * totals[1] + sum(totals)) * (problem.reach + 30 * epsilon + rho)

    const logReference = Array.from(alpha.masses, (x) => Array.from(beta.masses, (y) => Math.log(x) + Math.log(y)))
    const marginalPenalty = penaltyOf(marginals[0], alpha.masses) + penaltyOf(marginals[1], beta.masses)
    const objective = transportCostOf(plan, costs) + epsilon * generalisedKl(plan, logReference) + rho * marginalPenalty
    judge.near('the value', result.value, objective, allowed)
    judge.near('the transport cost', result.transportCost, transportCostOf(plan, costs), allowed)
    judge.near('the mass', result.transportedMass, mass, share * mass)
    for (const [side, { masses }] of [alpha, beta].entries()) {
      const drawn = masses.map((each, i) => each && each * Math.exp(-result.potentials[side][i] / rho))
      judge.atMost('a marginal', sum(drawn.map((each, i) => Math.abs(each - marginals[side][i]))), share * mass)
    }
    if (!lab.isFloat64) return

    // Along α itself, by a central difference.
    const at = async (factor) =>
      (
        await lab.transport(
          unwrap(
            positiveMeasure(
              alpha.support,
              alpha.masses.map((x) => x * factor),
            ),
          ),
          beta,
          options,
        )
      ).value
    const slope = sum(alpha.masses.map((each, i) => each && each * result.gradients[0][i]))
    judge.near('the slope', slope, ((await at(1 + 1e-4)) - (await at(1 - 1e-4))) / 2e-4, 100 * allowed)
    if (cost.matrix || problem.rows !== problem.columns) return
    const again = await lab.potentialsAt(result, alpha.support)
    again[0].forEach((f, i) =>
      judge.near('f, from g', f, result.potentials[0][i], share * (problem.reach + epsilon + rho)),
    )
  },
})
