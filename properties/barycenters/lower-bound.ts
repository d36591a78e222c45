import fc from 'fast-check'
import { barycenter, certify } from '../../src/index.js'
import { barycenters, solving } from '../generators/problems.js'
import { claim } from '../harness/claim.js'

export default claim({
  says: 'the lower bound of any iterate, however early, exceeds the objective of no measure',
  runs: 100,
  input: fc.tuple(barycenters(), fc.integer({ min: 1, max: 60 }), fc.constantFrom('accelerated', 'paper')),
  async check([problem, maxIterations, algorithm], judge, lab) {
    const { measures, rival } = problem
    const options = { ...solving(problem, lab.reachable(1e-9)), maxIterations, algorithm }
    const outcome = await lab.attempt((executor) => barycenter(measures, { ...options, executor }))
    const early = outcome.right ?? outcome.left.last

    const best = await lab.barycenter(measures, solving(problem, lab.reachable(1e-6)))
    const value = async (measure) => (await lab.objective(problem, measure)).value
    const [least, allowed] = [await value(best.measure), 2 * lab.entropicError(problem)]
    judge.atMost("an early iterate's error over its gap", (await value(early.measure)) - least - early.gap, allowed)
    if (!lab.isFloat64) return

    const bounds = await lab.attempt((executor) =>
      certify(rival, measures, { ...problem.options, maxIterations, executor }),
    )
    const { lowerBound, objective } = bounds.right ?? bounds.left.last
    judge.atMost("certify's lower bound over F", lowerBound - least, allowed)
    judge.atMost("F over certify's upper bound", (await value(rival)) - objective, allowed)
  },
})
