import { exactBarycenter, exactTransport } from '../../src/index.js'
import { decades } from '../generators/numbers.js'
import { barycenters, solving } from '../generators/problems.js'
import { claim } from '../harness/claim.js'

/** At cost/ε = 1e5 rounding can rule out the lab's own tolerance, and only a default tolerance is relaxed. */
const AT_DEFAULT = { tolerance: undefined }

export default claim({
  says: 'for any cost, the exact cost and the exact least objective lie within ε log n under their entropic ones',
  runs: 60,
  input: barycenters({ methods: ['product'], epsilon: decades(-5, -2) }),
  async check(problem, judge, lab) {
    const { measures, rival, costs, columns, reach } = problem
    const { epsilon, weights, cost } = problem.options
    const [error, entropy] = [lab.valueError(problem) + 1e-9 * reach, epsilon * Math.log(costs.length)]
    const between = (what, exact, entropic, slack) => {
      judge.atMost(`the exact ${what} over the entropic one`, exact - entropic, error)
      judge.atMost(`the entropic ${what} over the exact one`, entropic - exact, entropy + slack + error)
    }
    const pair = await lab.solve((executor) => exactTransport(measures[0], rival, { cost, executor }))
    between('cost', pair.value, (await lab.transport(measures[0], rival, { epsilon, cost, ...AT_DEFAULT })).value, 0)

    const exact = await lab.solve((executor) =>
      exactBarycenter(measures, { cost, weights, support: columns.support, executor }),
    )
    const entropic = await lab.barycenter(measures, solving(problem, 1e-2))
    between(
      'objective',
      exact.objective,
      (await lab.objective(problem, entropic.measure, AT_DEFAULT)).value,
      entropic.gap,
    )
    between("result's objective", exact.objective, (await lab.objective(problem, exact.measure, AT_DEFAULT)).value, 0)
  },
})
