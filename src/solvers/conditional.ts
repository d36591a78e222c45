// Means over the rows or the columns of a plan.
import type { Field, Kernel, SignedProduct, Workspace } from '../executors/workspace.js'
import { pick, type Cells } from '../measures/occupied.js'
import { coordinateAlong, type Positioned } from '../measures/positions.js'
import { sizeOf } from '../measures/support.js'

/** A plan's rows, each scaled to sum to 1; `transposed`, its columns. `sums` is K `scaling`, or Kᵀ `scaling`. */
export interface Conditional {
  readonly kernel: Kernel
  readonly scaling: Field
  readonly sums: Field
  readonly transposed: boolean
}

/** log out ← the mean of log x over each row, or over each column. */
export const meanOf = (out: Field, x: Field, { kernel, scaling, sums, transposed }: Conditional): SignedProduct => ({
  out,
  kernel,
  x,
  inner: [scaling, 1],
  outer: [sums, -1],
  transposed,
})

/** One signed vector an axis: the cells' coordinates. The origin should be near, so that sums of them do not cancel. */
export const coordinateFields = (
  workspace: Workspace,
  support: Positioned,
  cells: Cells,
  origin: readonly number[],
): Field[] =>
  origin.map((zero, axis) => {
    const coordinate = coordinateAlong(support, axis)
    return workspace.upload(pick(cells, sizeOf(support), (cell) => coordinate(cell) - zero))
  })
