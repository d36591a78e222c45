import fc from 'fast-check'
import { DAMPED_METHODS } from '../generators/damped.js'
import { decades } from '../generators/numbers.js'
import { barycenters, solving } from '../generators/problems.js'
import { claim } from '../harness/claim.js'

export default claim({
  says: 'as λ → 0 the damped barycenter minimises F too: to within λ ε log n',
  runs: 40,
  input: fc.tuple(barycenters({ methods: DAMPED_METHODS }), decades(-12, -1)),
  async check([problem, damping], judge, lab) {
    const options = solving(problem, lab.reachable(1e-6))
    const plain = await lab.barycenter(problem.measures, options)
    const damped = await lab.barycenter(problem.measures, { ...options, damping })
    const value = async ({ measure }) => (await lab.objective(problem, measure)).value
    const price = damping * options.epsilon * Math.log(plain.measure.masses.length)
    const excess = (await value(damped)) - (await value(plain))
    judge.atMost('F over its least', excess, price + damped.gap + 2 * lab.entropicError(problem))
  },
})
