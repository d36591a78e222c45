import fc from 'fast-check'
import { freeSupportBarycenter } from '../../src/index.js'
import { exactly, masses } from '../generators/numbers.js'
import { epsilons, on } from '../generators/problems.js'
import { clouds, dimensions, onCloud } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { combinations, integral } from '../harness/dense.js'

const weighted = (dimension) =>
  clouds(dimension, 5).chain((place) => masses(place.points.length).map((values) => ({ place, values })))

export default claim({
  says: 'a free support does as well as the fixed one of all weighted means of input points, where exact barycenters lie',
  runs: 30,
  needsFloat64: true,
  input: fc.tuple(
    dimensions.chain((dimension) => exactly(3, weighted(dimension))),
    masses(3),
    epsilons(-3.5, 2),
  ),
  async check([parts, weights, epsilon], judge, lab) {
    const measures = parts.map(({ place, values }) => on(place, values))
    const means = combinations(parts.map(({ place }) => place.points)).map((tuple) =>
      tuple[0].map((_, axis) =>
        integral(
          weights,
          tuple.map((point) => point[axis]),
        ),
      ),
    )
    const fixed = await lab.barycenter(measures, { epsilon, weights, support: onCloud(means).support })
    const free = await lab.solve((executor) => freeSupportBarycenter(measures, { epsilon, weights, executor }))
    const objectiveOf = async ({ measure }) =>
      (await lab.objective({ measures, options: { method: 'debiased', weights, epsilon } }, measure)).value
    const allowed = free.tolerance * epsilon + 2 * lab.valueError({ reach: 3, options: { epsilon } })
    judge.atMost(
      "the free objective over the fixed one's",
      (await objectiveOf(free)) - (await objectiveOf(fixed)),
      allowed,
    )
  },
})
