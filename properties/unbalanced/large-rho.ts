import fc from 'fast-check'
import { decades } from '../generators/numbers.js'
import { barycenters, epsilons, solving } from '../generators/problems.js'
import { claim } from '../harness/claim.js'
import { sum } from '../harness/dense.js'

export default claim({
  says: 'as ρ grows the value and the barycenter tend to the balanced ones, and the sweeps do not grow with it',
  runs: 40,
  input: fc.tuple(barycenters({ methods: ['debiased'], epsilon: epsilons(-2.5, 0) }), fc.noBias(decades(3, 15))),
  async check([problem, rho], judge, lab) {
    const {
      measures,
      rival,
      reach,
      options: { epsilon, cost },
    } = problem
    // A potential varies by `reach` at most, and its mean is at most this.
    const size = reach + epsilon * Math.log(rival.masses.length + 1)
    const lost = size ** 2 / rho + rho * 1e-30

    const [hard, soft] = [
      await lab.transport(measures[0], rival, { epsilon, cost }),
      await lab.transport(measures[0], rival, { epsilon, cost, rho }),
    ]
    const errors = hard.errorBound + soft.errorBound + rho * 1e-30
    judge.atMost('the value over the balanced one', soft.value - hard.value, errors)
    judge.atMost('the value under the balanced one', hard.value - soft.value, errors + lost)
    judge.atMost('the sweeps of a value', soft.iterations, 3 * hard.iterations + 100)

    const balanced = await lab.barycenter(measures, solving(problem))
    const { measure, gap, iterations } = await lab.barycenter(measures, { ...solving(problem), rho })
    const total = sum(measure.masses)
    judge.near('the mass', total, 1, (2 * size) / rho + 1e-13)
    const objectives = [balanced.measure, { ...measure, masses: measure.masses.map((mass) => mass / total) }]
    const [least, ours] = [await lab.objective(problem, objectives[0]), await lab.objective(problem, objectives[1])]
    judge.atMost('the balanced objective', ours.value - least.value, gap + 4 * lost + 2 * lab.valueError(problem))
    judge.atMost('the sweeps of a barycenter', iterations, 4 * balanced.iterations + 200)
  },
})
