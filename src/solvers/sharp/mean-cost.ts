import type { Field, Workspace } from '../../executors/workspace.js'
import { costFunction, type Geometry } from '../../geometry/geometry.js'
import { costBounds } from '../../geometry/range.js'
import { pick, type Cells } from '../../measures/occupied.js'
import { coordinateAlong, dimensionOf, valuesAlong, type Positioned } from '../../measures/positions.js'
import { sizeOf } from '../../measures/support.js'
import { extremes, sumOver, tabulate } from '../../measures/vectors.js'
import { meanOf, type Conditional } from '../conditional.js'

/** log out ← the mean of cost / unit over each row of a plan, or over each column. */
export type MeanCost = (out: Field, conditional: Conditional) => void

const isSquaredDistance = (geometry: Geometry) =>
  geometry.kind === 'separable' || (geometry.kind === 'pairwise' && geometry.power === 2)

/** ‖x − y‖² = ‖x‖² + ‖y‖² − 2⟨x, y⟩, so moments are enough, and a grid stays separable. */
function byMoments(workspace: Workspace, geometry: Geometry, rowCells: Cells, unit: number): MeanCost {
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
      squares: workspace.upload(tabulate(axes[0].length, (i) => sumOver(axes.length, (axis) => axes[axis][i] ** 2))),
      // No coordinate is below the origin's, so each can be a factor as well as a signed vector.
      axes: axes.map((values) => ({
        signed: workspace.upload(values),
        factor: workspace.upload(values.map(Math.log)),
      })),
    }
  })
  return (out, conditional) => {
    const [here, there] = conditional.transposed ? [columns, rows] : [rows, columns]
    const [outer, term] = [workspace.ones(out.size), workspace.ones(out.size)]
    workspace.applySigned([meanOf(out, there.squares, conditional)])
    here.axes.forEach(({ factor }, axis) => {
      workspace.multiply(outer, [
        [factor, 1],
        [conditional.sums, -1],
      ])
      workspace.applySigned([{ ...meanOf(term, there.axes[axis].signed, conditional), outer: [outer, 1] }])
      workspace.multiply(out, [
        [out, 1],
        [term, -2],
        [here.squares, axis === 0 ? 1 : 0],
      ])
    })
    workspace.free(outer, term)
  }
}

/** K ⊙ (C − least C + unit) / unit is positive, so it is the kernel of another cost. */
function byMatrix(workspace: Workspace, geometry: Geometry, rowCells: Cells, unit: number): MeanCost {
  const { rows, columns, epsilon } = geometry
  const [cost, [least]] = [costFunction(geometry), costBounds(geometry)]
  const matrix = Array.from(rowCells ?? tabulate(sizeOf(rows), (i) => i), (i) =>
    tabulate(sizeOf(columns), (j) => cost(i, j) - epsilon * Math.log1p((cost(i, j) - least) / unit)),
  )
  const kernel = workspace.kernel({
    kind: 'matrix',
    epsilon,
    rows: { kind: 'bins', size: matrix.length },
    columns,
    matrix,
  })
  return (out, conditional) => {
    const one = workspace.ones(conditional.scaling.size)
    workspace.multiply(one, [], 1)
    workspace.applySigned([meanOf(out, one, { ...conditional, kernel })])
    workspace.multiply(out, [[out, 1]], least / unit - 1)
    workspace.free(one)
  }
}

export const meanCostOf = (workspace: Workspace, geometry: Geometry, rowCells: Cells, unit: number): MeanCost =>
  (isSquaredDistance(geometry) ? byMoments : byMatrix)(workspace, geometry, rowCells, unit)

/** The numbers that `meanCostOf` holds for this many rows. */
export function meanCostNumbers(geometry: Geometry, rows: number): number {
  const columns = sizeOf(geometry.columns)
  return isSquaredDistance(geometry)
    ? (2 * dimensionOf(geometry.columns as Positioned) + 3) * (rows + columns)
    : 5 * rows * columns
}
