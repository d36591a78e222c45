import { BARYCENTERS, DAMPED, longLines, VALUES } from '../generators/hard.js'
import { judgeByChecker } from '../harness/by-checker.js'
import { claim } from '../harness/claim.js'

export default claim({
  says: 'on a line of many √ε, where only a band of K is summed, solves converge and the checker bears their bounds out',
  runs: 30,
  needsFloat64: true,
  shares: { NotConverged: [0, 0], 'a bound that the checker proves': [0.7, 1] },
  input: longLines([...BARYCENTERS, ...DAMPED, ...VALUES]),
  check: judgeByChecker,
})
