import fc from 'fast-check'
import { decades } from '../generators/numbers.js'
import { epsilons, on, pairs } from '../generators/problems.js'
import { onCloud, twoSupportSpaces } from '../generators/spaces.js'
import { claim } from '../harness/claim.js'
import { integral, sum } from '../harness/dense.js'
import * as maps from '../harness/maps.js'
import { resultOf } from '../harness/stated.js'

const isSpread = ({ masses }) => masses.filter((mass) => mass > 0.05).length > 1
const slow = pairs(twoSupportSpaces(6), decades(-3, -1)).filter(({ alpha, beta }) => isSpread(alpha) && isSpread(beta))

/** Adding it to a coordinate is exact, and an image beside it is rounded to 2⁻¹². */
const FAR = 2 ** 40
const movedBy = (points, shift) => points.map((point) => point.map((x) => x + shift))

export default claim({
  says: 'maps and gradients in positions match the 50-digit plan, within their bounds, however early the solve stops',
  runs: 30,
  shares: { 'an error over 1e-3': [0.1, 1] },
  input: fc.noBias(
    fc.tuple(fc.oneof(pairs(twoSupportSpaces(6), epsilons(-3, 8)), slow), fc.constantFrom(...maps.MAP_METHODS)),
  ),
  async check([{ alpha, beta, rows, columns, options: given }, method], judge, lab) {
    const options = { ...given, method }
    const sides = [
      { ...rows, ...alpha },
      { ...columns, ...beta },
    ]
    const truths = sides.map((side, k) => side.points.map(maps.trueMap(side, sides[1 - k], options)))
    const errors = []
    for (const effort of [{}, { tolerance: 0.01 }, { tolerance: 1 }, { maxIterations: 1 }]) {
      const map = resultOf(await lab.attempt(maps.mapping(alpha, beta, { ...options, ...effort })))
      const distances = maps.distancesBetween(maps.imagesOf(map), truths[0])
      judge.atMost('the error of the map', maps.rootMeanSquare(alpha.masses, distances), map.mapError)
      errors.push(integral(alpha.masses, distances))
      if (options.cost.power !== 2) continue
      const found = resultOf(await lab.attempt(maps.differentiating(alpha, beta, { ...options, ...effort })))
      sides.forEach(({ points, masses }, k) => {
        const expected = points.map((x, i) => x.map((value, a) => 2 * masses[i] * (value - truths[k][i][a])))
        const lengths = maps.distancesBetween(maps.asPoints(found.gradients[k], points[0].length), expected)
        judge.atMost('the error of the gradient', sum(lengths), found.gradientError)
      })
    }
    const far = sides.map(({ points, masses }) => on(onCloud(movedBy(points, FAR)), masses))
    const map = resultOf(await lab.attempt(maps.mapping(...far, options)))
    const distances = maps.distancesBetween(movedBy(maps.imagesOf(map), -FAR), truths[0])
    judge.atMost('the error far from the origin', maps.rootMeanSquare(alpha.masses, distances), map.mapError)
    // The bound is a square root, and the error is not.
    judge.atMost('the mean error at the default tolerance', errors[0], lab.isFloat64 ? 1e-6 : 1e-2)
    if (Math.max(...errors) > 1e-3) judge.count('an error over 1e-3')
  },
})
