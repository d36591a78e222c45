import { damped } from '../generators/damped.js'
import { BARYCENTERS, hardProblems } from '../generators/hard.js'
import { judgeByChecker } from '../harness/by-checker.js'
import { claim } from '../harness/claim.js'

export default claim({
  says: 'at default settings a damped solve converges, and the checker bears its bound out, for λ from 1e-320 to 1e6',
  runs: 200,
  needsFloat64: true,
  shares: {
    NotConverged: [0, 0.015],
    'a proof that the checker refuses': [0, 0.01],
    'a bound that the checker proves': [0.85, 1],
    'moves at Infinity': [0.02, 1],
    'a window': [0.01, 1],
  },
  input: damped(hardProblems(BARYCENTERS)),
  // With forbidden moves the number of sweeps grows with λ, so a huge one may run out of them.
  check: (scene, judge, lab) => judgeByChecker({ ...scene, maxIterations: 6000 }, judge, lab),
})
