import { BARYCENTERS, EXACT, hardProblems, VALUES } from '../generators/hard.js'
import { claim } from '../harness/claim.js'
import { judgeByChecker } from '../harness/by-checker.js'

export default claim({
  says: 'at default settings every solver converges, and the checker bears its bound out, from cost/ε = 1e-4 to 1e9',
  runs: 500,
  needsFloat64: true,
  shares: {
    NotConverged: [0, 0.001],
    'a binding forbidden move of weight under 1e-6, refused': [0, 0.006],
    'a proof that the checker refuses': [0, 0.004],
    'a bound that the checker proves': [0.85, 1],
    'cost/ε under 1': [0.15, 1],
    'cost/ε over 1e7': [0.08, 1],
    'a mass under 1e-200': [0.2, 1],
    'a weight under 1e-3': [0.05, 1],
    'two weights over 0.05': [0.35, 1],
    'moves at Infinity': [0.03, 1],
    'moves at a huge cost': [0.05, 1],
    'a window': [0.02, 1],
  },
  input: hardProblems([...BARYCENTERS, ...BARYCENTERS, ...VALUES, ...EXACT]),
  check: judgeByChecker,
})
