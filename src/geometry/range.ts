import type { Numbers } from '../measures/checks.js'
import type { Cells } from '../measures/occupied.js'
import { pick } from '../measures/occupied.js'
import { coordinateAlong, dimensionOf, valuesAlong, type Positioned } from '../measures/positions.js'
import { sizeOf } from '../measures/support.js'
import { extremes } from '../measures/vectors.js'
import type { Geometry } from './geometry.js'

/** The least and the greatest coordinate of these cells on one axis. */
export const spanAlong = (support: Positioned, cells: Cells, axis: number): readonly [number, number] =>
  extremes(cells ? pick(cells, sizeOf(support), coordinateAlong(support, axis)) : valuesAlong(support, axis))

/** Numbers that no cost between these cells lies below or above. Exact for a matrix; from bounding boxes otherwise. */
export function costBounds(geometry: Geometry, rows?: Cells, columns?: Cells): readonly [number, number] {
  if (geometry.kind === 'matrix') {
    const { matrix } = geometry
    const ends = Array.from(rows ?? matrix.keys(), (i) =>
      extremes(columns ? pick(columns, 0, (j) => matrix[i][j]) : matrix[i]),
    )
    return extremes(ends.flat())
  }
  let nearest = 0
  let farthest = 0
  for (let axis = 0; axis < dimensionOf(geometry.rows); axis++) {
    const [xLow, xHigh] = spanAlong(geometry.rows, rows, axis)
    const [yLow, yHigh] = spanAlong(geometry.columns, columns, axis)
    nearest += Math.max(0, xLow - yHigh, yLow - xHigh) ** 2
    farthest += Math.max(xHigh - yLow, yHigh - xLow) ** 2
  }
  const exponent = geometry.kind === 'pairwise' ? geometry.power / 2 : 1
  return [nearest ** exponent, farthest ** exponent]
}

/** An upper bound on max C − min C, which bounds the oscillation of every potential. */
export function costRange(geometry: Geometry, rows?: Cells, columns?: Cells): number {
  const [least, greatest] = costBounds(geometry, rows, columns)
  return greatest - least
}

/** Each power of ten times `unit` that some costs less `least` lie just under, and none within three decades above. */
export function gapsInCosts(matrix: readonly Numbers[], least: number, unit: number): number[] {
  const decades = new Set([0])
  for (const row of matrix) {
    for (let j = 0; j < row.length; j++) decades.add(Math.max(0, Math.ceil(Math.log10((row[j] - least) / unit)) || 0))
  }
  const sorted = [...decades].sort((x, y) => x - y)
  return sorted.filter((decade, i) => sorted[i + 1] > decade + 3).map((decade) => unit * 10 ** decade)
}

/**
 * A matrix often forbids a move by a huge cost. This is the range of the costs below the first gap of three decades,
 * or `Infinity` if there is no such gap.
 */
export const rangeOfAllowedMoves = (geometry: Geometry): number =>
  geometry.kind === 'matrix'
    ? (gapsInCosts(geometry.matrix, costBounds(geometry)[0], geometry.epsilon)[0] ?? Infinity)
    : Infinity
