import type { Numbers } from '../measures/checks.js'
import { coordinateAlong, dimensionOf, indexAlong, type Positioned } from '../measures/positions.js'
import { sameSupport, shapeOf, sizeOf, type Grid, type Support } from '../measures/support.js'
import { tabulate } from '../measures/vectors.js'

/** ‖x − y‖² between two grids of several axes: K is a product of one small kernel an axis. */
export interface SeparableGeometry {
  readonly kind: 'separable'
  readonly epsilon: number
  readonly rows: Grid
  readonly columns: Grid
}

/** ‖x − y‖^power between any positions, computed pair by pair. */
export interface PairwiseGeometry {
  readonly kind: 'pairwise'
  readonly epsilon: number
  readonly rows: Positioned
  readonly columns: Positioned
  readonly power: number
}

/** The entries of a cost matrix from `from` up, read as forbidden moves. */
export interface ForbiddenMoves {
  readonly matrix: readonly Numbers[]
  readonly from: number
  /** Of the allowed entries. */
  readonly least: number
  readonly range: number
}

export interface MatrixGeometry {
  readonly kind: 'matrix'
  readonly epsilon: number
  readonly rows: Support
  readonly columns: Support
  readonly matrix: readonly Numbers[]
  /** If `matrix` holds a moderate price in place of each forbidden move: the matrix as it was given. */
  readonly forbidden?: ForbiddenMoves
  /** Where it was worked out from positions, whose kernel is positive semi-definite: the most that an entry is off. */
  readonly tabulationError?: number
}

/** Between two grids of several axes: the sum of one matrix an axis. Only their costs count, and not their ε. */
export interface AxesGeometry {
  readonly kind: 'axes'
  readonly epsilon: number
  readonly rows: Grid
  readonly columns: Grid
  readonly axes: readonly MatrixGeometry[]
}

/** A cost with its ε, and so the kernel K = exp(−C/ε), as plain data. */
export type Geometry = SeparableGeometry | PairwiseGeometry | MatrixGeometry | AxesGeometry

/** Whether K is applied axis by axis. */
export const isByAxes = (geometry: Geometry): geometry is SeparableGeometry | AxesGeometry =>
  geometry.kind === 'separable' || geometry.kind === 'axes'

/** Whether the cost is a matrix that the caller gave. */
export const isGiven = (geometry: Geometry): geometry is MatrixGeometry & { readonly tabulationError?: undefined } =>
  geometry.kind === 'matrix' && geometry.tabulationError === undefined

/** With each forbidden move at its own cost again, which no executor can take. */
export const withGivenCosts = (geometry: Geometry): Geometry =>
  geometry.kind === 'matrix' && geometry.forbidden ? { ...geometry, matrix: geometry.forbidden.matrix } : geometry

/** Whether the cost is a power of the distance. */
export const isEuclidean = (geometry: Geometry): geometry is SeparableGeometry | PairwiseGeometry =>
  geometry.kind === 'separable' || geometry.kind === 'pairwise'

/** Maps a row's and a column's index on one axis to their cost along it. */
export function costAlong(geometry: SeparableGeometry | AxesGeometry, axis: number): (i: number, j: number) => number {
  if (geometry.kind === 'axes') return costFunction(geometry.axes[axis])
  const [xs, ys] = [geometry.rows.axes[axis], geometry.columns.axes[axis]]
  return (i, j) => (xs[i] - ys[j]) ** 2
}

/** For ‖x − y‖² between two grids of one axis: how many times √ε they span together. Otherwise 0. */
export function lengthOfLine(geometry: Geometry): number {
  if (geometry.kind !== 'pairwise' || geometry.power !== 2) return 0
  const { rows, columns, epsilon } = geometry
  if (rows.kind !== 'grid' || columns.kind !== 'grid' || rows.axes.length > 1) return 0
  const [[xs], [ys]] = [rows.axes, columns.axes]
  return (Math.max(xs[xs.length - 1], ys[ys.length - 1]) - Math.min(xs[0], ys[0])) / Math.sqrt(epsilon)
}

/** Whether K is its own transpose by construction. */
export const isMirrored = (geometry: Geometry): boolean =>
  geometry.kind !== 'matrix' && sameSupport(geometry.rows, geometry.columns)

/** For each pass of a product, the terms in one sum of K and one of Kᵀ together. A grid takes a pass an axis. */
export const passLengths = (geometry: Geometry): number[] =>
  isByAxes(geometry)
    ? geometry.rows.axes.map((axis, a) => axis.length + geometry.columns.axes[a].length)
    : [sizeOf(geometry.rows) + sizeOf(geometry.columns)]

const coordinatesOf = (support: Positioned) =>
  Array.from({ length: dimensionOf(support) }, (_, axis) => tabulate(sizeOf(support), coordinateAlong(support, axis)))

/** Writes a whole row's costs to the start of a list: the same numbers as `costFunction`, several times sooner. */
export function costRows(geometry: Geometry): (costs: Float64Array, row: number) => void {
  if (geometry.kind === 'matrix') return (costs, row) => costs.set(geometry.matrix[row])
  if (geometry.kind === 'axes') {
    const cost = costFunction(geometry)
    return (costs, row) => costs.set(tabulate(sizeOf(geometry.columns), (column) => cost(row, column)))
  }
  const [xs, ys] = [geometry.rows, geometry.columns].map(coordinatesOf)
  const [power, count] = [geometry.kind === 'pairwise' ? geometry.power : 2, ys[0].length]
  return (costs, row) => {
    costs.fill(0, 0, count)
    for (let axis = 0; axis < xs.length; axis++) {
      const [x, along] = [xs[axis][row], ys[axis]]
      for (let j = 0; j < count; j++) costs[j] += (x - along[j]) * (x - along[j])
    }
    if (power !== 2) for (let j = 0; j < count; j++) costs[j] **= power / 2
  }
}

/** Maps a row and a column to their cost. */
export function costFunction(geometry: Geometry): (row: number, column: number) => number {
  if (geometry.kind === 'matrix') return (row, column) => geometry.matrix[row][column]
  if (geometry.kind === 'axes') {
    const [rows, columns] = [geometry.rows, geometry.columns].map((grid) =>
      grid.axes.map((_, a) => indexAlong(shapeOf(grid), a)),
    )
    return (row, column) =>
      geometry.axes.reduce((cost, { matrix }, a) => cost + matrix[rows[a](row)][columns[a](column)], 0)
  }
  const [xs, ys] = [geometry.rows, geometry.columns].map(coordinatesOf)
  const power = geometry.kind === 'pairwise' ? geometry.power : 2
  return (row, column) => {
    let squared = 0
    for (let axis = 0; axis < xs.length; axis++) squared += (xs[axis][row] - ys[axis][column]) ** 2
    return power === 2 ? squared : squared ** (power / 2)
  }
}
