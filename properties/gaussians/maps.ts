import fc from 'fast-check'
import { normalize, unwrap } from '../../src/index.js'
import { between, exactly } from '../generators/numbers.js'
import { on } from '../generators/problems.js'
import { onCloud, onGrid } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { sum } from '../harness/dense.js'
import { distancesBetween, imagesOf, MAP_METHODS, mapping } from '../harness/maps.js'

const PLANE = onGrid(Array(2).fill(Array.from({ length: 57 }, (_, i) => i / 4 - 7)))

const gaussians = fc.record({ mean: exactly(2, between(-0.5, 0.5)), variances: exactly(2, between(0.2, 0.7)) })

const turned = ([x, y], angle) => [x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle)]

/** The covariance of x and y under the plan, over the variance of x. */
const slopeOf = (from, to, epsilon) => (Math.sqrt(4 * from * to + epsilon ** 2 / 4) - epsilon / 2) / (2 * from)

export default claim({
  says: 'between Gaussians both maps are affine, with the slopes of the closed form, off the grid too',
  runs: 15,
  input: fc.noBias(
    fc.record({
      sides: exactly(2, gaussians),
      angle: between(0, 3),
      epsilon: between(0.4, 3),
      method: fc.constantFrom(...MAP_METHODS),
      points: exactly(5, exactly(2, between(-1, 1))),
    }),
  ),
  async check({ sides, angle, epsilon, method, points }, judge, lab) {
    const [alpha, beta] = sides.map(({ mean, variances }) => {
      const density = (point) =>
        Math.exp(-sum(turned(point, -angle).map((x, a) => (x - mean[a]) ** 2 / variances[a])) / 2)
      return on(PLANE, unwrap(normalize(PLANE.points.map(density))))
    })
    const [from, to] = sides
    const slopes = from.variances.map(
      (own, a) => slopeOf(own, to.variances[a], epsilon) + (method === 'plain' ? 0 : 1 - slopeOf(own, own, epsilon)),
    )
    const expected = points.map((point) => {
      const alongAxes = turned(point, -angle).map((x, a) => to.mean[a] + slopes[a] * (x - from.mean[a]))
      return turned(alongAxes, angle)
    })
    const map = await lab.solve(mapping(alpha, beta, { epsilon, method, at: onCloud(points).support }))
    judge.atMost('the worst error', Math.max(...distancesBetween(imagesOf(map), expected)), lab.isFloat64 ? 1e-6 : 1e-2)
  },
})
