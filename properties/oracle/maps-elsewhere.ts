import fc from 'fast-check'
import { exactly, normalized } from '../generators/numbers.js'
import { epsilons, on } from '../generators/problems.js'
import { clouds, grids, onCloud, twoSupportSpaces } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { distancesBetween, imagesOf, MAP_METHODS, mapping, trueMap } from '../harness/maps.js'

/** Empty or heavy: the potential of a light cell is loose, and far from the mass it can decide the map. */
const withMasses = (place) =>
  exactly(place.points.length, fc.nat(4)).map((counts) => ({
    ...place,
    ...on(place, normalized(counts.with(0, counts[0] + 1))),
  }))

const positions = (dimension) =>
  fc.oneof(
    grids(dimension, 6),
    clouds(dimension, 4).map(({ points }) => onCloud(points.map((point) => point.map((x) => 6 * x - 3)))),
  )

export default claim({
  says: 'maps at other positions, near and far, match the 50-digit plan',
  runs: 30,
  input: fc.noBias(
    twoSupportSpaces(5).chain(({ rows, columns, cost }) =>
      fc.record({
        alpha: withMasses(rows),
        beta: withMasses(columns),
        at: positions(rows.points[0].length),
        options: fc.record({
          cost: fc.constant(cost),
          epsilon: epsilons(-0.7, 6),
          method: fc.constantFrom(...MAP_METHODS),
        }),
      }),
    ),
  ),
  async check({ alpha, beta, at, options }, judge, lab) {
    const map = await lab.solve(mapping(alpha, beta, { ...options, at: at.support, tolerance: lab.tolerance }))
    const errors = distancesBetween(imagesOf(map), at.points.map(trueMap(alpha, beta, options)))
    judge.atMost('the worst error', Math.max(...errors), 1e3 * lab.tolerance)
    judge.holds('no bound is stated', !('mapError' in map))
  },
})
