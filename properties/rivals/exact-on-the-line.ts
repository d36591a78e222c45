import fc from 'fast-check'
import { exactBarycenter, exactTransport } from '../../src/index.js'
import { barycenters } from '../generators/problems.js'
import { grids, positioned } from '../generators/spaces.js'
import { overQuantiles } from '../harness/by-quantiles.js'
import { claim } from '../harness/claim.js'
import { integral } from '../harness/dense.js'

const lines = fc.tuple(grids(1, 12), grids(1, 12), fc.constantFrom(2, 1.5, 1)).map((parts) => positioned(...parts))

export default claim({
  says: 'on the line, the exact cost and the exact barycenter match quantiles, and their bounds hold the truth',
  runs: 60,
  input: barycenters({ methods: ['ibp'], spaces: lines }),
  async check({ measures, rival, costs, columns, reach, options: { weights, cost } }, judge, lab) {
    const costTo = (input, other) => overQuantiles([input.masses, other.masses], ([i, j]) => costs[i][j])
    const holds = (what, truth, upper, lower) => {
      judge.atMost(`${what} over the upper bound`, truth - upper, 1e-14)
      judge.atMost(`the lower bound over ${what}`, lower - truth, 1e-14)
      judge.atMost(`the gap round ${what}`, upper - lower, 1e-9 * (reach || 1))
    }
    const pair = await lab.solve((executor) => exactTransport(measures[0], rival, { cost, executor }))
    holds('the cost', costTo(measures[0], rival), pair.value, pair.lowerBound)

    const { measure, objective, lowerBound } = await lab.solve((executor) =>
      exactBarycenter(measures, { cost, weights, support: columns.support, executor }),
    )
    const least = overQuantiles(
      measures.map(({ masses }) => masses),
      (cells) =>
        Math.min(
          ...costs[0].map((_, j) =>
            integral(
              weights,
              cells.map((i) => costs[i][j]),
            ),
          ),
        ),
    )
    holds('the least objective', least, objective, lowerBound)
    holds(
      "the result's objective",
      integral(
        weights,
        measures.map((input) => costTo(input, measure)),
      ),
      objective,
      lowerBound,
    )
  },
})
