import { crowdedValues } from '../generators/crowds.js'
import { judgeByChecker } from '../harness/by-checker.js'
import { claim } from '../harness/claim.js'

export default claim({
  says: 'between crowded clouds, which are corrected from a grid, solves converge and the checker bears their bounds out',
  runs: 2,
  needsFloat64: true,
  shares: { NotConverged: [0, 0] },
  input: crowdedValues,
  check: judgeByChecker,
})
