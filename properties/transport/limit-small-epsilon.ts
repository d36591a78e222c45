import fc from 'fast-check'
import { decades } from '../generators/numbers.js'
import { pairs } from '../generators/problems.js'
import { grids, positioned } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'

/** On the line, for a convex cost, the exact plan matches quantiles. */
function exactCost({ alpha, beta, costs }) {
  const [left, right] = [Array.from(alpha.masses), Array.from(beta.masses)]
  let total = 0
  for (let i = 0, j = 0; i < left.length && j < right.length;) {
    const moved = Math.min(left[i], right[j])
    total += moved * costs[i][j]
    left[i] -= moved
    right[j] -= moved
    if (left[i] === 0) i++
    else j++
  }
  return total
}

const lines = fc.tuple(grids(1, 12), fc.constantFrom(2, 1.5, 1)).map(([line, power]) => positioned(line, line, power))

export default claim({
  says: 'as ε → 0, OT^⊗, its transport cost and S_ε come within ε log n of the exact cost',
  runs: 100,
  input: pairs(lines, decades(-5, -2)),
  async check(problem, judge, lab) {
    const { alpha, beta, costs, options } = problem
    const exact = exactCost(problem)
    const { value, transportCost } = await lab.transport(alpha, beta, options)
    const [error, entropy] = [lab.valueError(problem), options.epsilon * Math.log(costs.length)]
    judge.atMost('the exact cost over the transport cost', exact - transportCost, error + lab.rounding(problem))
    judge.atMost('the transport cost over the value', transportCost - value, error + lab.rounding(problem))
    judge.atMost('the value over the exact cost', value - exact, entropy + error)
    judge.near('S_ε', (await lab.divergence(alpha, beta, options)).value, exact, entropy + error)
  },
})
