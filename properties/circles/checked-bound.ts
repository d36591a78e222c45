import { circularProblems } from '../generators/circles.js'
import { BARYCENTERS, DAMPED, VALUES } from '../generators/hard.js'
import { judgeByChecker } from '../harness/by-checker.js'
import { claim } from '../harness/claim.js'

export default claim({
  says: 'on circles every solver converges at default settings, and the checker bears its bound out',
  runs: 120,
  needsFloat64: true,
  shares: {
    NotConverged: [0, 0.01],
    'a bound that the checker proves': [0.8, 1],
    'axis by axis': [0.25, 1],
    'one table': [0.25, 1],
    'ε over a period squared': [0.1, 1],
  },
  input: circularProblems([...BARYCENTERS, DAMPED[0], ...VALUES]),
  check: (scene, judge, lab) => judgeByChecker({ ...scene, maxIterations: 20_000 }, judge, lab),
})
