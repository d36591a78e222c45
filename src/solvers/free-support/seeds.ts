import { spanAlong } from '../../geometry/range.js'
import type { Measure } from '../../measures/measure.js'
import { meanPoint } from '../../measures/moments.js'
import { pointOf } from '../../measures/positions.js'
import type { Cloud } from '../../measures/support.js'
import { extremes, sumOver } from '../../measures/vectors.js'
import type { Position } from './points.js'

/** Where searches start, and how far they may go. The sequence is fixed, so a solve gives the same answer every time. */
export class Seeds {
  /** The barycenter's mean, at every ε. */
  readonly centre: Position
  /** The finest detail that matters: √ε, unless the inputs are smaller than that. */
  readonly width: number
  private readonly means: readonly Position[]
  /** For each axis, the least and the greatest coordinate of the inputs, once they are moved so that the means agree. */
  private readonly box: readonly (readonly [number, number])[]
  private state = 1

  constructor(
    private readonly inputs: readonly Measure<Cloud>[],
    weights: readonly number[],
    epsilon: number,
  ) {
    this.means = inputs.map(meanPoint)
    this.centre = this.means[0].map((_, axis) => sumOver(inputs.length, (k) => weights[k] * this.means[k][axis]))
    this.box = this.centre.map((middle, axis) =>
      extremes(
        inputs.flatMap(({ support }, k) =>
          spanAlong(support, undefined, axis).map((x) => x - this.means[k][axis] + middle),
        ),
      ),
    )
    const diameter = Math.sqrt(sumOver(this.box.length, (axis) => (this.box[axis][1] - this.box[axis][0]) ** 2))
    this.width = Math.min(Math.sqrt(epsilon), diameter / 2)
  }

  /** At a large ε a trace of mass far outside would do as well as more mass inside, but would mean nothing. */
  confine(position: Position): Position {
    return position.map((x, axis) => Math.min(this.box[axis][1], Math.max(this.box[axis][0], x)))
  }

  /** Half are points of the inputs, moved so that the means agree. Half lie near the barycenter's own points. */
  draw(count: number, points: readonly Position[]): Position[] {
    const below = (limit: number) => Math.floor(limit * this.random())
    return Array.from({ length: count }, (_, i) => {
      if (i % 2)
        return this.confine(points[(i >> 1) % points.length].map((x) => x + this.width * (2 * this.random() - 1)))
      const k = below(this.inputs.length)
      const { support, masses } = this.inputs[k]
      return pointOf(support, below(masses.length)).map((x, axis) => x - this.means[k][axis] + this.centre[axis])
    })
  }

  /** The Lehmer generator of Park and Miller. */
  private random(): number {
    return (this.state = (this.state * 48_271) % 2_147_483_647) / 2_147_483_647
  }
}
