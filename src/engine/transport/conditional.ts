// Means over the rows or the columns of a plan.
import { applySigned, tabulated, type Field, type Kernel } from '../../fields/algebra.js'
import { pick, type Cells } from '../../measures/occupied.js'
import { coordinateAlong, type Positioned } from '../../measures/positions.js'
import { sizeOf } from '../../measures/support.js'

/** A plan's rows, each scaled to sum to 1, with `sums` = K `scaling`. With Kᵀ for K, its columns. */
export interface Conditional {
  readonly K: Kernel
  readonly scaling: Field
  readonly sums: Field
}

/** The mean of a signed vector over each row, or over each column. */
export const meanOf = (x: Field, { K, scaling, sums }: Conditional): Field =>
  applySigned(K, x, [scaling, 1], [sums, -1])

/** One signed vector an axis: the cells' coordinates. The origin should be near, so that sums of them do not cancel. */
export const coordinateFields = (support: Positioned, cells: Cells, origin: readonly number[]): Field[] =>
  origin.map((zero, axis) => {
    const [coordinate, size] = [coordinateAlong(support, axis), sizeOf(support)]
    return tabulated(cells?.length ?? size, () => pick(cells, size, (cell) => coordinate(cell) - zero))
  })
