import type { Measure } from '../../measures/measure.js'
import { meanPoint } from '../../measures/moments.js'
import { pointOf } from '../../measures/positions.js'
import type { Cloud } from '../../measures/support.js'
import { sumOver } from '../../measures/vectors.js'
import type { Position } from './points.js'

/** Where searches start. The sequence is fixed, so a solve gives the same answer every time. */
export class Seeds {
  /** The barycenter's mean, at every ε. */
  readonly centre: Position
  private readonly means: readonly Position[]
  private state = 1

  constructor(
    private readonly inputs: readonly Measure<Cloud>[],
    weights: readonly number[],
    private readonly width: number,
  ) {
    this.means = inputs.map(meanPoint)
    this.centre = this.means[0].map((_, axis) => sumOver(inputs.length, (k) => weights[k] * this.means[k][axis]))
  }

  /** Half are points of the inputs, moved so that the means agree. Half lie near the barycenter's own points. */
  draw(count: number, points: readonly Position[]): Position[] {
    const below = (limit: number) => Math.floor(limit * this.random())
    return Array.from({ length: count }, (_, i) => {
      if (i % 2) return points[(i >> 1) % points.length].map((x) => x + this.width * (2 * this.random() - 1))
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
