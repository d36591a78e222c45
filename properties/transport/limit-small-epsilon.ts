import fc from 'fast-check'
import { decades } from '../generators/numbers.js'
import { pairs } from '../generators/problems.js'
import { grids, positioned } from '../generators/spaces.js'
import { overQuantiles } from '../harness/by-quantiles.js'
import { claim } from '../harness/claim.js'

const lines = fc.tuple(grids(1, 12), fc.constantFrom(2, 1.5, 1)).map(([line, power]) => positioned(line, line, power))

export default claim({
  says: 'as ε → 0, OT^⊗, its transport cost and S_ε come within ε log n of the exact cost',
  runs: 100,
  input: pairs(lines, decades(-5, -2)),
  async check(problem, judge, lab) {
    const { alpha, beta, costs, options } = problem
    const exact = overQuantiles([alpha.masses, beta.masses], ([i, j]) => costs[i][j])
    const { value, transportCost } = await lab.transport(alpha, beta, options)
    const [error, entropy] = [lab.valueError(problem), options.epsilon * Math.log(costs.length)]
    judge.atMost('the exact cost over the transport cost', exact - transportCost, error + lab.rounding(problem))
    judge.atMost('the transport cost over the value', transportCost - value, error + lab.rounding(problem))
    judge.atMost('the value over the exact cost', value - exact, entropy + error)
    judge.near('S_ε', (await lab.divergence(alpha, beta, options)).value, exact, entropy + error)
  },
})
