import fc from 'fast-check'
import { DAMPED_METHODS } from '../generators/damped.js'
import { decades } from '../generators/numbers.js'
import { barycenters, epsilons, solving } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { l1 } from '../harness/dense.js'
import { Lab } from '../harness/lab.js'

const plain = new Lab('reference')

export default claim({
  says: 'damped barycenters agree cell by cell, whatever the executor, the start and the algorithm',
  runs: 40,
  input: fc.tuple(barycenters({ methods: DAMPED_METHODS, epsilon: epsilons(-2, 2) }), decades(-2, 1)),
  async check([problem, damping], judge, lab) {
    const { measures } = problem
    const options = { ...solving(problem, lab.reachable(1e-7)), damping }
    const own = await lab.barycenter(measures, options)
    const elsewhere = await lab.barycenter(measures.toReversed(), { ...options, damping: 0, tolerance: 1e-2 })
    const others = {
      'the reference executor': await plain.barycenter(measures, options),
      'a start from another problem': await lab.barycenter(measures, { ...options, warmStart: elsewhere }),
      "the paper's sweeps": await lab.barycenter(measures, { ...options, algorithm: 'paper' }),
    }
    for (const [name, { measure, distance }] of Object.entries(others))
      judge.atMost(`the L1 distance to ${name}`, l1(own.measure.masses, measure.masses), own.distance + distance)
  },
})
