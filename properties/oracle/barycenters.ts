import { unwrap } from '../../src/index.js'
import { oracleBarycenter, oracleObjective } from '../../src/oracle/index.js'
import { decades } from '../generators/numbers.js'
import { barycenters, solving } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { forOracle } from '../harness/for-oracle.js'

export default claim({
  says: 'each barycenter is within its tolerance of the least objective, as the 50-digit solver finds both',
  runs: 6,
  input: barycenters({ cells: 4, inputs: 2, epsilon: decades(-1.5, 1) }),
  async check(problem, judge, lab) {
    const { method, weights, epsilon } = problem.options
    const request = { ...forOracle(problem, problem.measures), method, weights }
    const tolerance = lab.reachable(1e-8)
    const { masses } = (await lab.barycenter(problem.measures, solving(problem, tolerance))).measure
    const { lowerBound } = unwrap(oracleBarycenter(request))
    const excess = unwrap(oracleObjective({ ...request, candidate: Array.from(masses) }))
      .minus(lowerBound)
      .toNumber()
    judge.atMost('F over the least', excess, tolerance * epsilon)
    judge.atMost("the oracle's lower bound over F", -excess, 1e-30)
  },
})
