import {
  applySigned,
  constant,
  fromLogs,
  kernel,
  monomial,
  over,
  scaled,
  transpose,
  type Factor,
  type Field,
} from '../../fields/algebra.js'
import { costFunction, type Geometry } from '../../geometry/geometry.js'
import { costBounds } from '../../geometry/range.js'
import { pick, type Cells } from '../../measures/occupied.js'
import { coordinateAlong, dimensionOf, valuesAlong, type Positioned } from '../../measures/positions.js'
import { sizeOf } from '../../measures/support.js'
import { extremes, sumOver, tabulate } from '../../measures/vectors.js'
import { meanOf, type Conditional } from '../transport/conditional.js'

/** The mean of cost / unit over each row of a plan, or over each column, as a signed vector. */
export type MeanCost = (conditional: Conditional) => Field

const isSquaredDistance = (geometry: Geometry) =>
  geometry.kind === 'separable' || (geometry.kind === 'pairwise' && geometry.power === 2)

/** ‖x − y‖² = ‖x‖² + ‖y‖² − 2⟨x, y⟩, so moments are enough, and a grid stays separable. */
function byMoments(geometry: Geometry, rowCells: Cells, unit: number): MeanCost {
  const supports = [geometry.rows, geometry.columns] as Positioned[]
  const origin = Array.from(
    { length: dimensionOf(supports[0]) },
    (_, axis) => extremes(supports.flatMap((support) => extremes(valuesAlong(support, axis))))[0],
  )
  const [rows, columns] = supports.map((support, side) => {
    const axes = origin.map((least, axis) => {
      const coordinate = coordinateAlong(support, axis)
      return pick(side ? undefined : rowCells, sizeOf(support), (cell) => (coordinate(cell) - least) / Math.sqrt(unit))
    })
    return {
      squares: fromLogs(tabulate(axes[0].length, (i) => sumOver(axes.length, (axis) => axes[axis][i] ** 2))),
      // No coordinate is below the origin's, so each can be a factor as well as a signed vector.
      axes: axes.map((values) => ({ signed: fromLogs(values), factor: fromLogs(values.map(Math.log)) })),
    }
  })
  return (conditional) => {
    const { K, scaling, sums } = conditional
    const [here, there] = K.transposed ? [columns, rows] : [rows, columns]
    const crossTerms = here.axes.map(({ factor }, axis): Factor => [
      applySigned(K, there.axes[axis].signed, [scaling, 1], [over(factor, sums), 1]),
      -2,
    ])
    return monomial([[meanOf(there.squares, conditional), 1], [here.squares, 1], ...crossTerms])
  }
}

/** K ⊙ (C − least C + unit) / unit is positive, so it is the kernel of another cost. */
function byMatrix(geometry: Geometry, rowCells: Cells, unit: number): MeanCost {
  const { rows, columns, epsilon } = geometry
  const [cost, [least]] = [costFunction(geometry), costBounds(geometry)]
  const matrix = Array.from(rowCells ?? tabulate(sizeOf(rows), (i) => i), (i) =>
    tabulate(sizeOf(columns), (j) => cost(i, j) - epsilon * Math.log1p((cost(i, j) - least) / unit)),
  )
  const costly = kernel({ kind: 'matrix', epsilon, rows: { kind: 'bins', size: matrix.length }, columns, matrix })
  return (conditional) => {
    const K = conditional.K.transposed ? transpose(costly) : costly
    return scaled(meanOf(constant(K.columns, 1), { ...conditional, K }), least / unit - 1)
  }
}

export const meanCostOf = (geometry: Geometry, rowCells: Cells, unit: number): MeanCost =>
  (isSquaredDistance(geometry) ? byMoments : byMatrix)(geometry, rowCells, unit)

/** The numbers that `meanCostOf` holds for this many rows. */
export function meanCostNumbers(geometry: Geometry, rows: number): number {
  const columns = sizeOf(geometry.columns)
  return isSquaredDistance(geometry)
    ? (2 * dimensionOf(geometry.columns as Positioned) + 3) * (rows + columns)
    : 5 * rows * columns
}
