import { barycenters, solving } from '../generators/problems.js'
import { positionedSpaces } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { generalisedKl, kernelProduct, negativeEntropy, scalingOf } from '../harness/dense.js'

export default claim({
  says: "Proposition 5: the KL form, at its least over plans and d, is F plus a constant, and the solver's d attains it",
  runs: 60,
  input: barycenters({ methods: ['debiased'], spaces: positionedSpaces(16) }),
  async check(problem, judge, lab) {
    const { measures, rival, costs, options } = problem
    const { epsilon, cost, weights } = options
    const selfOf = (measure) => lab.selfTransport(measure, { epsilon, cost })
    const ones = costs.map(() => 1)
    let constant = (epsilon / 2) * (kernelProduct(costs, epsilon, ones, ones) - 1)
    for (const [k, input] of measures.entries())
      constant += weights[k] * (epsilon * negativeEntropy(input.masses) + (await selfOf(input)).value / 2)

    async function klForm(candidate, logD) {
      const offOne = Array.from(logD, Math.expm1)
      let total = kernelProduct(costs, epsilon, offOne, offOne) / 2
      for (const [k, input] of measures.entries()) {
        const { plan } = await lab.transport(input, candidate, { epsilon, cost, plan: true })
        total +=
          weights[k] *
          generalisedKl(
            plan,
            costs.map((row) => row.map((entry, j) => logD[j] - entry / epsilon)),
          )
      }
      return epsilon * total - constant
    }

    const allowed = 4 * lab.planError(problem)
    const [h] = (await selfOf(rival)).potentials
    const atRival = (await lab.objective(problem, rival)).value
    judge.near(
      'the form at the best d',
      await klForm(rival, scalingOf(rival.masses, h, epsilon).map(Math.log)),
      atRival,
      allowed,
    )

    const tolerance = lab.reachable(1e-5)
    const { measure, scalings } = await lab.barycenter(measures, solving(problem, tolerance))
    // d is found up to a factor, and the form is least at ⟨d, K d⟩ = 1.
    const d = Array.from(scalings.logD, Math.exp)
    const logD = Array.from(scalings.logD, (log) => log - Math.log(kernelProduct(costs, epsilon, d, d)) / 2)
    const excess = (await klForm(measure, logD)) - (await lab.objective(problem, measure)).value
    judge.atMost("the form at the solver's d over F", excess, tolerance * epsilon + allowed)
    judge.atMost('F over the form', -excess, allowed)
  },
})
