import { barycenters, solving } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { isDeepStrictEqual } from 'node:util'

/** Zeroes every array of numbers in a result, but for the supports, which results share with their inputs. */
function spoil(value) {
  if (value instanceof Float64Array) value.fill(0)
  else if (typeof value === 'object' && value !== null)
    Object.entries(value).forEach(([key, part]) => key !== 'support' && spoil(part))
}

export default claim({
  says: 'no call changes its inputs, no result aliases them, and a second call gives the same bits',
  runs: 40,
  input: barycenters(),
  async check(problem, judge, lab) {
    const { measures, rival, options } = problem
    const pair = { epsilon: options.epsilon, cost: options.cost }
    const solve = async () => [
      await lab.barycenter(measures, solving(problem, lab.reachable(1e-3))),
      await lab.transport(measures[0], rival, { ...pair, plan: true }),
    ]
    const before = structuredClone(problem)
    const results = await solve()
    judge.holds('a second call gives the same', isDeepStrictEqual(await solve(), results))
    spoil(results)
    judge.holds('the inputs are as they were', isDeepStrictEqual(structuredClone(problem), before))
  },
})
