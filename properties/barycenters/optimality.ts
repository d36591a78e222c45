import { barycenters, on, solving } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { integral, mix } from '../harness/dense.js'

const STEP = 0.01

export default claim({
  says: 'the optimality condition: no direction β − α leads downhill from the barycenter',
  runs: 80,
  input: barycenters(),
  async check(problem, judge, lab) {
    const tolerance = lab.reachable(1e-6)
    const { measure } = await lab.barycenter(problem.measures, solving(problem, tolerance))
    const { gradient } = await lab.objective(problem, measure)
    const steepest = gradient.indexOf(Math.min(...gradient))
    for (const towards of [problem.rival.masses, gradient.map((_, j) => +(j === steepest))]) {
      // A step away, convexity turns the promise on F into one on the slope, however sharply F bends.
      const nearby = (await lab.objective(problem, on(measure, mix(measure.masses, towards, STEP)))).gradient
      const slope = integral(towards, nearby) - integral(measure.masses, nearby)
      judge.atMost('the descent', -slope, (tolerance * problem.options.epsilon + 3 * lab.entropicError(problem)) / STEP)
    }
  },
})
