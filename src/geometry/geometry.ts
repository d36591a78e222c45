import type { Numbers } from '../measures/checks.js'
import { invalid, refuse } from '../measures/errors.js'
import { coordinateAlong, dimensionOf, type Positioned } from '../measures/positions.js'
import { sameSupport, sizeOf, type Grid, type Support } from '../measures/support.js'
import { tabulate } from '../measures/vectors.js'
import type { Cost } from './cost.js'
import { costBounds } from './range.js'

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

export interface MatrixGeometry {
  readonly kind: 'matrix'
  readonly epsilon: number
  readonly rows: Support
  readonly columns: Support
  readonly matrix: readonly Numbers[]
  /** Where forbidden moves have been given a price: the range of the other costs. */
  readonly allowedRange?: number
}

/** A cost with its ε, and so the kernel K = exp(−C/ε), as plain data. */
export type Geometry = SeparableGeometry | PairwiseGeometry | MatrixGeometry

/** Keeps every sum and product of logarithms far from overflow. */
export const MAX_COST_OVER_EPSILON = 1e100

function unchecked(rows: Support, columns: Support, cost: Cost, epsilon: number): Geometry {
  if ('matrix' in cost) {
    const { matrix } = cost
    if (matrix.length !== sizeOf(rows) || matrix[0].length !== sizeOf(columns)) {
      invalid(
        `cost is ${matrix.length}×${matrix[0].length}, but the measures need ${sizeOf(rows)}×${sizeOf(columns)}: ` +
          'a row for each cell of the first measure or of an input, a column for each of the other side',
      )
    }
    return { kind: 'matrix', epsilon, rows, columns, matrix }
  }
  if (rows.kind === 'bins' || columns.kind === 'bins') {
    invalid('bins have no position; give cost: { matrix }, or put the measure on a grid or a cloud')
  }
  if (dimensionOf(rows) !== dimensionOf(columns)) {
    invalid(`the supports have dimensions ${dimensionOf(rows)} and ${dimensionOf(columns)}; they must be equal`)
  }
  if (rows.kind === 'grid' && columns.kind === 'grid' && cost.power === 2 && rows.axes.length > 1) {
    return { kind: 'separable', epsilon, rows, columns }
  }
  return { kind: 'pairwise', epsilon, rows, columns, power: cost.power }
}

export function geometryOf(rows: Support, columns: Support, cost: Cost, epsilon: number): Geometry {
  const geometry = unchecked(rows, columns, cost, epsilon)
  const largest = Math.max(...costBounds(geometry).map(Math.abs))
  if (largest === Infinity && geometry.kind === 'matrix')
    refuse('Unsupported', 'this solver takes no forbidden moves, but cost holds Infinity; give them a finite cost')
  if (!(largest / epsilon <= MAX_COST_OVER_EPSILON)) {
    refuse('Unsupported', `costs reach ${largest}, over 1e100 times epsilon (${epsilon}); raise epsilon or lower them`)
  }
  return geometry
}

/** Whether K is its own transpose by construction. */
export const isMirrored = (geometry: Geometry): boolean =>
  geometry.kind !== 'matrix' && sameSupport(geometry.rows, geometry.columns)

/** For each pass of a product, the terms in one sum of K and one of Kᵀ together. A grid takes a pass an axis. */
export const passLengths = (geometry: Geometry): number[] =>
  geometry.kind === 'separable'
    ? geometry.rows.axes.map((axis, a) => axis.length + geometry.columns.axes[a].length)
    : [sizeOf(geometry.rows) + sizeOf(geometry.columns)]

/** Maps a row and a column to their cost. */
export function costFunction(geometry: Geometry): (row: number, column: number) => number {
  if (geometry.kind === 'matrix') return (row, column) => geometry.matrix[row][column]
  const [xs, ys] = [geometry.rows, geometry.columns].map((support) =>
    Array.from({ length: dimensionOf(support) }, (_, axis) =>
      tabulate(sizeOf(support), coordinateAlong(support, axis)),
    ),
  )
  const power = geometry.kind === 'pairwise' ? geometry.power : 2
  return (row, column) => {
    let squared = 0
    for (let axis = 0; axis < xs.length; axis++) squared += (xs[axis][row] - ys[axis][column]) ** 2
    return power === 2 ? squared : squared ** (power / 2)
  }
}
