import { UNBALANCED, unbalancedProblems } from '../generators/unbalanced.js'
import { judgeByChecker } from '../harness/by-checker.js'
import { claim } from '../harness/claim.js'

export default claim({
  says: 'at default settings a solve with ρ converges, and the checker bears its bound out, for ρ/ε from 1e-6 to 1e20',
  runs: 200,
  needsFloat64: true,
  shares: {
    NotConverged: [0, 0.005],
    'a bound that the checker proves': [0.6, 1],
    'an uneven diagonal, refused': [0, 0.08],
    'ρ under ε': [0.08, 1],
    'ρ over 1e9 ε': [0.08, 1],
    'unequal masses': [0.4, 1],
  },
  input: unbalancedProblems([...UNBALANCED, UNBALANCED[2]]),
  check: (scene, judge, lab) => judgeByChecker({ ...scene, maxIterations: 20_000 }, judge, lab),
})
