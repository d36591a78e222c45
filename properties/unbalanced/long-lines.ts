import fc from 'fast-check'
import { longLines } from '../generators/hard.js'
import { decades } from '../generators/numbers.js'
import { UNBALANCED } from '../generators/unbalanced.js'
import { judgeByChecker } from '../harness/by-checker.js'
import { claim } from '../harness/claim.js'

export default claim({
  says: 'on a long line a solve with ρ over 1,000 ε converges in few sweeps, and the checker bears its bound out',
  runs: 6,
  needsFloat64: true,
  shares: { NotConverged: [0, 0.05] },
  input: fc.noBias(fc.tuple(longLines(UNBALANCED), decades(3, 12))),
  check: ([{ problem, ...scene }, stiffness], judge, lab) =>
    judgeByChecker(
      { ...scene, problem: { ...problem, rho: stiffness * problem.epsilon }, maxIterations: 8000 },
      judge,
      lab,
    ),
})
