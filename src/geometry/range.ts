import type { Numbers } from '../measures/checks.js'
import type { Cells } from '../measures/occupied.js'
import { pick } from '../measures/occupied.js'
import { coordinateAlong, dimensionOf, type Positioned } from '../measures/positions.js'
import { sizeOf } from '../measures/support.js'
import { extremes, sum, sumOver } from '../measures/vectors.js'
import type { Geometry } from './geometry.js'
import { subGrid } from './sub-grid.js'

/** The least and the greatest coordinate of these cells on one axis. */
export function spanAlong(support: Positioned, cells: Cells, axis: number): readonly [number, number] {
  if (support.kind === 'cloud') return extremes(pick(cells, sizeOf(support), coordinateAlong(support, axis)))
  const values = subGrid(support, cells).axes[axis]
  return [values[0], values[values.length - 1]]
}

/** Numbers that no cost between these cells lies below or above. Exact for a matrix; from bounding boxes otherwise. */
export function costBounds(geometry: Geometry, rows?: Cells, columns?: Cells): readonly [number, number] {
  if (geometry.kind === 'matrix') {
    const { matrix } = geometry
    const ends = Array.from(rows ?? matrix.keys(), (i) =>
      extremes(columns ? pick(columns, 0, (j) => matrix[i][j]) : matrix[i]),
    )
    return extremes(ends.flat())
  }
  if (geometry.kind === 'axes') {
    const ends = geometry.axes.map((axis) => costBounds(axis))
    return [sum(ends.map(([least]) => least)), sum(ends.map(([, greatest]) => greatest))]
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

/** The most that two of these rows' costs differ in one column. No potential on the rows varies by more. */
export function rowSpread(geometry: Geometry, rows?: Cells, columns?: Cells): number {
  if ((rows?.length ?? sizeOf(geometry.rows)) === 1) return 0
  if (geometry.kind === 'matrix') {
    const { matrix } = geometry
    const [least, greatest] = [Infinity, -Infinity].map((start) => pick(columns, matrix[0].length, () => start))
    for (const i of rows ?? matrix.keys()) {
      for (let j = 0; j < least.length; j++) {
        const cost = matrix[i][columns ? columns[j] : j]
        least[j] = Math.min(least[j], cost)
        greatest[j] = Math.max(greatest[j], cost)
      }
    }
    return extremes(greatest.map((cost, j) => cost - least[j]))[1]
  }
  if (geometry.kind === 'axes' || (geometry.kind === 'pairwise' && geometry.power !== 2))
    return costRange(geometry, rows, columns)
  return sumOver(dimensionOf(geometry.rows), (axis) => {
    const [low, high] = spanAlong(geometry.rows, rows, axis)
    const spreads = spanAlong(geometry.columns, columns, axis).map((y) => {
      const [nearest, farthest] = [Math.max(0, low - y, y - high), Math.max(y - low, high - y)]
      return (nearest > 0 ? high - low : farthest) * (farthest + nearest)
    })
    return Math.max(...spreads)
  })
}

/** Bounds on the costs that an executor rounds. Between positions it may centre them on all the cells, so all count. */
export const roundedCosts = (geometry: Geometry, rows?: Cells, columns?: Cells): readonly [number, number] =>
  geometry.kind === 'matrix' ? costBounds(geometry, rows, columns) : costBounds(geometry)

/** The greatest |C|. */
export function costSize(geometry: Geometry): number {
  const [least, greatest] = costBounds(geometry)
  return Math.max(-least, greatest)
}

/**
 * The greatest |C|/ε that can matter beside scalings whose logarithms add up to at most `reach`. The round-off of a
 * matrix entry is in proportion to it, so an entry whose term in a sum is negligible stays negligible.
 */
export const usedCostSize = (geometry: Geometry, [least, greatest]: readonly [number, number], reach: number): number =>
  Math.max(
    -least / geometry.epsilon,
    Math.min(greatest / geometry.epsilon, geometry.kind === 'matrix' ? reach : Infinity),
  )

/** The most by which an executor's costs can be off, if none is greater than `size`. */
export function costError(geometry: Geometry, size: number, precision: number): number {
  if (geometry.kind === 'matrix') return Number.EPSILON * size + (geometry.tabulationError ?? 0)
  if (geometry.kind === 'axes') return sum(geometry.axes.map((axis) => costError(axis, costSize(axis), precision)))
  const [dimension, power] = [dimensionOf(geometry.rows), geometry.kind === 'pairwise' ? geometry.power : 2]
  const roundings = dimension + 12 + (power === 2 ? 0 : 4 * Math.abs(Math.log(size || 1)))
  const isTiny = (x: number) => x !== 0 && Math.abs(x) < 1e-130
  const underflows = [geometry.rows, geometry.columns].some((support) =>
    (support.kind === 'grid' ? support.axes : [support.coordinates]).some((values) => values.some(isTiny)),
  )
  // Tables are made in float64 on every executor.
  const unit = geometry.kind === 'pairwise' ? precision : Number.EPSILON / 2
  return unit * roundings * size + (underflows ? 1e-290 ** (power / 2) : 0)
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
    ? (geometry.forbidden?.range ??
      gapsInCosts(geometry.matrix, costBounds(geometry)[0], geometry.epsilon)[0] ??
      Infinity)
    : Infinity
