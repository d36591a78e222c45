import fc from 'fast-check'
import { freeSupportBarycenter } from '../../src/index.js'
import { verify } from '../../src/proof/index.js'
import { crowd } from '../generators/crowds.js'
import { between, decades, normalized } from '../generators/numbers.js'
import { on } from '../generators/problems.js'
import { onCloud } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { combinations } from '../harness/dense.js'

const clouds = (dimension) => crowd(dimension, fc.integer({ min: 2, max: 12 }))

export default claim({
  says: 'in many dimensions a free support has no junk points, and by the checker does as well as all the means of pairs',
  runs: 20,
  needsFloat64: true,
  input: fc.noBias(
    fc.tuple(
      fc.integer({ min: 4, max: 30 }).chain((dimension) => fc.tuple(clouds(dimension), clouds(dimension))),
      between(0.05, 0.95),
      decades(-3, -1),
    ),
  ),
  async check([places, share, epsilon], judge, lab) {
    const weights = [share, 1 - share]
    const measures = places.map(({ points }) => on(onCloud(points), normalized(points.map((_, i) => 1 + (i % 3)))))
    const means = combinations(places.map(({ points }) => points)).map(([x, y]) =>
      x.map((own, a) => share * own + (1 - share) * y[a]),
    )
    const fixed = await lab.barycenter(measures, { epsilon, weights, support: onCloud(means).support })
    const free = await lab.solve((executor) => freeSupportBarycenter(measures, { epsilon, weights, executor }))
    async function objectiveOf({ measure }, side) {
      let total = 0
      for (const [k, input] of measures.entries())
        total += weights[k] * verify((await lab.divergence(input, measure, { epsilon, proof: true })).proof).right[side]
      return total
    }
    const excess = (await objectiveOf(free, 'lowerBound')) - (await objectiveOf(fixed, 'upperBound'))
    judge.atMost("the free objective over the fixed one's", excess, free.tolerance * epsilon)
    judge.atMost('1e-10 over the least mass', 1e-10 / Math.min(...free.measure.masses), 1)
  },
})
