import { on, pairs } from '../generators/problems.js'
import { onCloud, twoSupportSpaces } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { transportCostOf } from '../harness/dense.js'

/** Past this many cells on each side, an executor may not keep the kernel. */
const CROWD = 1025

export default claim({
  says: 'a thousand empty points, which make the cloud too large to tabulate, change nothing',
  runs: 30,
  input: pairs(twoSupportSpaces()),
  async check(problem, judge, lab) {
    const { alpha, beta, rows, columns, costs, options } = problem
    const crowded = ({ points }, measure) =>
      on(onCloud([...points, ...Array(CROWD).fill(points[0])]), [...measure.masses, ...Array(CROWD).fill(0)])
    const { value, transportCost } = await lab.transport(crowded(rows, alpha), crowded(columns, beta), options)
    const small = await lab.transport(alpha, beta, { ...options, plan: true })
    judge.near('the value', value, small.value, 2 * lab.valueError(problem))
    // Two plans that are each within t of feasible differ by √t at most, by Pinsker's inequality.
    const apart = Math.sqrt((8 * lab.valueError(problem)) / options.epsilon)
    judge.near(
      'the transport cost',
      transportCost,
      transportCostOf(small.plan, costs),
      apart * problem.reach + lab.valueError(problem),
    )
  },
})
