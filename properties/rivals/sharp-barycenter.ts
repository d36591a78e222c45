import { sharpBarycenter } from '../../src/index.js'
import { barycenters, on, solving } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { mix } from '../harness/dense.js'

const STEP = 1e-2

export default claim({
  says: "a sharp barycenter has the objective that it reports, no more than IBP's, and no rival leads downhill from it",
  runs: 50,
  needsFloat64: true,
  input: barycenters({ methods: ['ibp'], cells: 12, inputs: 3 }),
  async check(problem, judge, lab) {
    const { measures, rival, reach, columns } = problem
    const { epsilon, weights, cost } = problem.options
    async function objectiveAt(candidate) {
      let total = 0
      for (const [k, input] of measures.entries())
        total += weights[k] * (await lab.transport(input, candidate, { epsilon, cost })).transportCost
      return total
    }
    const { measure, objective, tolerance } = await lab.solve((executor) =>
      sharpBarycenter(measures, { epsilon, weights, cost, support: columns.support, executor }),
    )
    const here = await objectiveAt(measure)
    // The plans behind the result have marginals within a tenth of the tolerance.
    const allowed = 0.1 * tolerance * reach + lab.planError(problem)
    judge.near('the objective', objective, here, allowed)
    judge.atMost(
      "it over IBP's",
      here - (await objectiveAt((await lab.barycenter(measures, solving(problem))).measure)),
      allowed,
    )
    const [near, far] = [
      (await objectiveAt(on(measure, mix(measure.masses, rival.masses, STEP)))) - here,
      (await objectiveAt(on(measure, mix(measure.masses, rival.masses, 2 * STEP)))) - here,
    ]
    judge.atMost('the fall towards the rival', -near, Math.abs(far - 2 * near) + allowed)
  },
})
