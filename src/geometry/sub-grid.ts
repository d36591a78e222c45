import type { Vector } from '../measures/checks.js'
import type { Cells } from '../measures/occupied.js'
import type { Grid } from '../measures/support.js'
import { productOf } from '../measures/vectors.js'

export interface SubGrid {
  readonly axes: readonly Vector[]
  /** Where the chosen cells lie in the sub-grid. */
  readonly cells: Cells
}

/** Visits the cells line by line of the last axis: a line's index on each axis, its first cell, and its part of the list. */
function byLines(
  { axes }: Grid,
  cells: Int32Array,
  visit: (index: number[], first: number, from: number, to: number) => void,
) {
  const width = axes[axes.length - 1].length
  const index = axes.map(() => 0)
  for (let from = 0, to = 0; from < cells.length; from = to) {
    const line = Math.floor(cells[from] / width)
    while (to < cells.length && cells[to] < (line + 1) * width) to++
    for (let a = axes.length - 2, rest = line; a >= 0; rest = Math.floor(rest / axes[a--].length))
      index[a] = rest % axes[a].length
    visit(index, line * width, from, to)
  }
}

function cutDown(grid: Grid, cells: Int32Array): SubGrid {
  const last = grid.axes.length - 1
  const used = grid.axes.map((axis) => new Uint8Array(axis.length))
  byLines(grid, cells, (index, first, from, to) => {
    for (let a = 0; a < last; a++) used[a][index[a]] = 1
    for (let i = from; i < to; i++) used[last][cells[i] - first] = 1
  })
  const axes = grid.axes.map((axis, a) => axis.filter((_, i) => used[a][i]))
  if (cells.length === productOf(axes.map((axis) => axis.length))) return { axes, cells: undefined }

  const ranks = used.map((flags) => {
    const rank = new Int32Array(flags.length)
    for (let i = 1; i < rank.length; i++) rank[i] = rank[i - 1] + flags[i - 1]
    return rank
  })
  const renumbered = new Int32Array(cells.length)
  byLines(grid, cells, (index, first, from, to) => {
    let start = 0
    for (let a = 0; a < last; a++) start = (start + ranks[a][index[a]]) * axes[a + 1].length
    for (let i = from; i < to; i++) renumbered[i] = start + ranks[last][cells[i] - first]
  })
  return { axes, cells: renumbered }
}

/** A solve asks for the same one with every kernel and every bound on a cost. */
const known = new WeakMap<Int32Array, { grid: Grid; found: SubGrid }>()

/** The grid without the rows, columns and slices that hold none of the cells. */
export function subGrid(grid: Grid, cells: Cells): SubGrid {
  if (!cells) return { axes: grid.axes, cells }
  const last = known.get(cells)
  const found = last?.grid === grid ? last.found : cutDown(grid, cells)
  known.set(cells, { grid, found })
  return found
}
