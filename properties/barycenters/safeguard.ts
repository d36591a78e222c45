import fc from 'fast-check'
import { barycenter } from '../../src/index.js'
import { decades } from '../generators/numbers.js'
import { barycenters, solving } from '../generators/problems.js'
import { claim } from '../harness/claim.js'

const PLAIN_SWEEPS = 500

export default claim({
  says: 'the accelerated solver converges wherever the plain sweep does, in at most four times the sweeps plus 200',
  runs: 100,
  input: fc.tuple(barycenters(), decades(-7, -2)),
  async check([problem, tolerance], judge, lab) {
    const options = solving(problem, lab.reachable(tolerance))
    const plain = await lab.attempt((executor) =>
      barycenter(problem.measures, { ...options, algorithm: 'paper', maxIterations: PLAIN_SWEEPS, executor }),
    )
    fc.pre(plain.right !== undefined)
    judge.atMost(
      'the sweeps',
      (await lab.barycenter(problem.measures, options)).iterations,
      4 * plain.right.iterations + 200,
    )
  },
})
