import fc from 'fast-check'
import { exactly, masses } from '../generators/numbers.js'
import { epsilons, on } from '../generators/problems.js'
import { clouds, dimensions, grids, onCloud, onGrid } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { integral, sum } from '../harness/dense.js'
import { asPoints, differentiating, distancesBetween, imagesOf, mapping, rootMeanSquare } from '../harness/maps.js'

const step = fc.oneof(
  fc.constant(0),
  fc.integer({ min: -64, max: 64 }).map((count) => count / 64),
)

const scenes = dimensions
  .chain((dimension) => fc.oneof(clouds(dimension, 9), grids(dimension, 60)))
  .chain((place) =>
    fc.record({
      place: fc.constant(place),
      values: masses(place.points.length),
      shift: exactly(place.points[0].length, step),
      epsilon: epsilons(-4, 12),
      // Powers of two, so that the copy is exact.
      origin: fc.constantFrom(0, 0, 2 ** 30),
      unit: fc.constantFrom(1, 1, 2 ** -200, 2 ** 200),
    }),
  )

export default claim({
  says: 'the debiased map from α to α shifted by τ is x + τ, and the gradient of S_ε is −2 α τ, in any unit and at any ε',
  runs: 60,
  input: fc.noBias(scenes),
  async check({ place, values, shift, epsilon, origin, unit }, judge, lab) {
    const [from, to] = [0, 1].map((share) => {
      const moved = (x, a) => unit * (origin + x + share * shift[a])
      return place.axes
        ? onGrid(place.axes.map((axis, a) => axis.map((x) => moved(x, a))))
        : onCloud(place.points.map((point) => point.map(moved)))
    })
    const given = [on(from, values), on(to, values), { epsilon: epsilon * unit ** 2 }] as const
    const map = await lab.solve(mapping(...given))
    const errors = distancesBetween(imagesOf(map), to.points)
    judge.atMost('the error of the map', rootMeanSquare(values, errors), map.mapError)
    judge.atMost('its mean error', integral(values, errors) / unit, lab.isFloat64 ? 1e-6 : 1e-2)
    const { gradients, gradientError } = await lab.solve(differentiating(...given))
    for (const [side, sign] of [-1, 1].entries()) {
      const expected = values.map((mass) => shift.map((x) => 2 * sign * mass * x * unit))
      const lengths = distancesBetween(asPoints(gradients[side], shift.length), expected)
      judge.atMost('the error of the gradient', sum(lengths), gradientError)
    }
  },
})
