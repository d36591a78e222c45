import type { Vector } from '../measures/checks.js'
import type { Cells } from '../measures/occupied.js'
import { indexAlong } from '../measures/positions.js'
import { shapeOf, type Grid } from '../measures/support.js'
import { productOf } from '../measures/vectors.js'

export interface SubGrid {
  readonly axes: readonly Vector[]
  /** Where the chosen cells lie in the sub-grid. */
  readonly cells: Cells
}

/** The grid without the rows, columns and slices that hold none of the cells. */
export function subGrid(grid: Grid, cells: Cells): SubGrid {
  if (!cells) return { axes: grid.axes, cells }
  const renumbered = new Int32Array(cells.length)
  const axes = grid.axes.map((axis, a) => {
    const index = indexAlong(shapeOf(grid), a)
    const used = new Uint8Array(axis.length)
    for (const cell of cells) used[index(cell)] = 1
    let count = 0
    const rank = Int32Array.from(used, (isUsed) => (isUsed ? count++ : -1))
    for (let i = 0; i < cells.length; i++) renumbered[i] = renumbered[i] * count + rank[index(cells[i])]
    return axis.filter((_, i) => used[i])
  })
  return { axes, cells: cells.length === productOf(axes.map((axis) => axis.length)) ? undefined : renumbered }
}
