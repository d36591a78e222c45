import { BARYCENTERS, DAMPED, fineGrids, VALUES } from '../generators/hard.js'
import { judgeByChecker } from '../harness/by-checker.js'
import { claim } from '../harness/claim.js'

export default claim({
  says: 'the same on grids so fine that a coarser one starts and corrects the solve',
  runs: 6,
  needsFloat64: true,
  shares: { NotConverged: [0, 0.001], 'a coarse start': [0.3, 1] },
  input: fineGrids([...BARYCENTERS, BARYCENTERS[0], ...DAMPED, VALUES[2]]),
  check: judgeByChecker,
})
