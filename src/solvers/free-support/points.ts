import type { Measure } from '../../measures/measure.js'
import { occupiedPart, pick } from '../../measures/occupied.js'
import { pointOf, type Positioned } from '../../measures/positions.js'
import type { Cloud } from '../../measures/support.js'
import { sumOver } from '../../measures/vectors.js'

export type Position = readonly number[]

export const cloudOf = (points: readonly Position[]): Cloud => ({
  kind: 'cloud',
  dimension: points[0].length,
  coordinates: Float64Array.from(points.flat()),
})

export const squaredDistance = (x: Position, y: Position): number => sumOver(x.length, (a) => (x[a] - y[a]) ** 2)

/** The cells with mass, as a cloud. */
export function occupiedCloud({ support, masses }: Measure<Positioned>): Measure<Cloud> {
  const { cells } = occupiedPart(masses)
  const points = Array.from(cells ?? masses.keys(), (cell) => pointOf(support, cell))
  return { support: cloudOf(points), masses: pick(cells, masses.length, (cell) => masses[cell]) }
}
