import { spanAlong } from '../../geometry/range.js'
import type { Measure } from '../../measures/measure.js'
import { meanPoint } from '../../measures/moments.js'
import { pointOf } from '../../measures/positions.js'
import type { Cloud } from '../../measures/support.js'
import { extremes, sumOver } from '../../measures/vectors.js'
import type { Position } from './points.js'

/** Where searches start, and how far they may go. */
export interface Region {
  readonly inputs: readonly Measure<Cloud>[]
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
  return { inputs, means, centre, box, width: Math.min(Math.sqrt(epsilon), diameter / 2) }
}

/** At a large ε a trace of mass far outside would do as well as more mass inside, but would mean nothing. */
export const confined = ({ box }: Region, position: Position): Position =>
  position.map((x, axis) => Math.min(box[axis][1], Math.max(box[axis][0], x)))

/**
 * Half are points of the inputs, moved so that the means agree. Half lie near the barycenter's own points. `seed` is
 * the state of Park and Miller's generator, so a solve gives the same answer every time.
 */
export function drawSeeds(region: Region, count: number, points: readonly Position[], seed: number) {
  const { inputs, means, centre, width } = region
  let state = seed
  const random = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647
  const starts = Array.from({ length: count }, (_, i) => {
    if (i % 2)
      return confined(
        region,
        points[(i >> 1) % points.length].map((x) => x + width * (2 * random() - 1)),
      )
    const k = Math.floor(inputs.length * random())
    const { support, masses } = inputs[k]
    return pointOf(support, Math.floor(masses.length * random())).map((x, axis) => x - means[k][axis] + centre[axis])
  })
  return { starts, seed: state }
}
