import { fineGrids } from '../generators/hard.js'
import { judgeByChecker } from '../harness/by-checker.js'
import { claim } from '../harness/claim.js'

export default claim({
  says: 'the same on grids so fine that the solve starts on a coarser one',
  runs: 3,
  needsFloat64: true,
  shares: { NotConverged: [0, 0.001], 'a coarse start': [0.3, 1] },
  input: fineGrids,
  check: judgeByChecker,
})
