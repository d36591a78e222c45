import { spanAlong } from '../../geometry/range.js'
import type { Measure } from '../../measures/measure.js'
import { meanPoint } from '../../measures/moments.js'
import { pointOf } from '../../measures/positions.js'
import type { Cloud } from '../../measures/support.js'
import { extremes, sumOver } from '../../measures/vectors.js'
import type { Position } from './points.js'

/** A seed swaps one input's point for one of this many candidates. More explore further, and succeed less often. */
const SWAP_RANKS = 3

/** Where searches start, and how far they may go. */
export interface Region {
  readonly inputs: readonly Measure<Cloud>[]
  readonly weights: readonly number[]
  readonly epsilon: number
  readonly means: readonly Position[]
  /** The barycenter's mean, at every ε. */
  readonly centre: Position
  /** For each axis, the least and the greatest coordinate of the inputs, once they are moved so that the means agree. */
  readonly box: readonly (readonly [number, number])[]
  /** The finest detail that matters: √ε, unless the inputs are smaller than that. */
  readonly width: number
}

export function regionOf(inputs: readonly Measure<Cloud>[], weights: readonly number[], epsilon: number): Region {
  const means = inputs.map(meanPoint)
  const centre = means[0].map((_, axis) => sumOver(inputs.length, (k) => weights[k] * means[k][axis]))
  const box = centre.map((middle, axis) =>
    extremes(
      inputs.flatMap(({ support }, k) => spanAlong(support, undefined, axis).map((x) => x - means[k][axis] + middle)),
    ),
  )
  const diameter = Math.sqrt(sumOver(box.length, (axis) => (box[axis][1] - box[axis][0]) ** 2))
  return { inputs, weights, epsilon, means, centre, box, width: Math.min(Math.sqrt(epsilon), diameter / 2) }
}

/** At a large ε a trace of mass far outside would do as well as more mass inside, but would mean nothing. */
export const confined = ({ box }: Region, position: Position): Position =>
  position.map((x, axis) => Math.min(box[axis][1], Math.max(box[axis][0], x)))

/** log a_i − sharpness ‖x_i − y‖², for each point of a cloud. */
function termsAt({ coordinates, dimension }: Cloud, logA: Float64Array, sharpness: number, y: Position): Float64Array {
  const terms = new Float64Array(logA.length)
  for (let i = 0, next = 0; i < terms.length; i++) {
    let square = 0
    for (let axis = 0; axis < dimension; axis++, next++)
      square += (coordinates[next] - y[axis]) * (coordinates[next] - y[axis])
    terms[i] = logA[i] - sharpness * square
  }
  return terms
}

const placeOfGreatest = (terms: Float64Array) => Math.max(terms.indexOf(extremes(terms)[1]), 0)

/**
 * A lone point is the weighted mean of one point from each input. This gives up that of input k for the `rank`th best
 * other. In many dimensions no seed at random comes near such a mean.
 */
function swapped(
  { inputs, weights, epsilon }: Region,
  logA: readonly Float64Array[],
  y: Position,
  k: number,
  rank: number,
): Position {
  const [{ support }, weight] = [inputs[k], weights[k]]
  if (!(weight < 1)) return y
  const own = placeOfGreatest(termsAt(support, logA[k], 1 / epsilon, y))
  const from = pointOf(support, own)
  const terms = termsAt(
    support,
    logA[k],
    (1 - weight) / epsilon,
    y.map((x, axis) => (x - weight * from[axis]) / (1 - weight)),
  )
  let other = own
  for (let i = 0; i <= rank; i++) {
    terms[other] = -Infinity
    other = placeOfGreatest(terms)
  }
  return pointOf(support, other).map((x, axis) => y[axis] + weight * (x - from[axis]))
}

/**
 * A third lie near the barycenter's own points, a third are those with a partner swapped, and a third are points of the
 * inputs, moved so that the means agree. `seed` is the state of Park and Miller's generator, so a solve gives the same
 * answer every time.
 */
export function drawSeeds(
  region: Region,
  count: number,
  points: readonly Position[],
  logA: readonly Float64Array[],
  seed: number,
) {
  const { inputs, means, centre, width } = region
  let state = seed
  const random = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647
  const below = (limit: number) => Math.floor(limit * random())
  const offset = below(points.length)
  const starts = Array.from({ length: count }, (_, i) => {
    const [near, k] = [points[(offset + Math.floor(i / 3)) % points.length], below(inputs.length)]
    if (i % 3 === 0) return near.map((x) => x + width * (2 * random() - 1))
    if (i % 3 === 1) return swapped(region, logA, near, k, below(SWAP_RANKS))
    return pointOf(inputs[k].support, below(inputs[k].masses.length)).map(
      (x, axis) => x - means[k][axis] + centre[axis],
    )
  })
  return { starts: starts.map((start) => confined(region, start)), seed: state }
}
