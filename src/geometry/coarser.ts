// K sees nothing much finer than √ε, so a grid of that step can stand in for a finer one, or for a crowded cloud.
import type { Vector } from '../measures/checks.js'
import { dimensionOf, valuesAlong, type Positioned } from '../measures/positions.js'
import { sizeOf, type Cloud, type Grid } from '../measures/support.js'
import { extremes, productOf, sum, tabulate } from '../measures/vectors.js'
import { isEuclidean, type Geometry } from './geometry.js'

/**
 * A coarse cell is at most this wide, in units of √ε. Wider cells make the coarse-grid problem cheaper, but its
 * correction less accurate.
 */
export const COARSE_STEP = 0.42
/**
 * On smaller supports, setting up a coarse-grid problem costs more than it saves. A point of a cloud costs as much as a
 * hundred cells.
 */
const [LEAST_CELLS, LEAST_ON_A_LINE, LEAST_POINTS] = [2 ** 14, 2 ** 11, 2 ** 11]
/**
 * A coarse grid saves time only if it has this many times fewer cells than a grid, or at most this many cells for each
 * point of a cloud.
 */
const [LEAST_REDUCTION, MOST_CELLS_A_POINT] = [4, 8]

export interface Coarser {
  readonly fine: Positioned
  readonly grid: Grid
  /** Of the widest cell that was merged. */
  readonly width: number
}

function widestStep(axis: Vector): number {
  let widest = 0
  for (let i = 1; i < axis.length; i++) widest = Math.max(widest, axis[i] - axis[i - 1])
  return widest
}

/** Each block of `stride` points is replaced by its mean. */
const thinned = (axis: Vector, stride: number) =>
  tabulate(Math.ceil(axis.length / stride), (i) => {
    const block = axis.subarray(i * stride, (i + 1) * stride)
    return sum(block) / block.length
  })

function merged(fine: Grid, step: number): Coarser | undefined {
  if (sizeOf(fine) < (fine.axes.length > 1 ? LEAST_CELLS : LEAST_ON_A_LINE)) return undefined
  const widest = fine.axes.map(widestStep)
  const strides = fine.axes.map(({ length }, a) => Math.min(length, Math.max(1, Math.floor(step / widest[a]))))
  const grid: Grid = { kind: 'grid', axes: fine.axes.map((axis, a) => thinned(axis, strides[a])) }
  const width = Math.max(...strides.map((stride, a) => (stride > 1 ? stride * widest[a] : 0)))
  return sizeOf(fine) < LEAST_REDUCTION * sizeOf(grid) ? undefined : { fine, grid, width }
}

function covering(fine: Cloud, step: number): Coarser | undefined {
  if (sizeOf(fine) < LEAST_POINTS || dimensionOf(fine) > 3) return undefined
  const spans = Array.from({ length: fine.dimension }, (_, a) => extremes(valuesAlong(fine, a)))
  const lengths = spans.map(([low, high]) => 2 + Math.floor((high - low) / step))
  if (productOf(lengths) > MOST_CELLS_A_POINT * sizeOf(fine)) return undefined
  const axes = spans.map(([low], a) => tabulate(lengths[a], (i) => low + i * step))
  // Far from the origin a step may be lost in rounding.
  const isEven = axes.every((axis) => Math.abs(axis[1] - axis[0] - step) < step / 1000)
  return isEven ? { fine, grid: { kind: 'grid', axes }, width: step } : undefined
}

/** For the rows and for the columns, if both are worth it. */
export function coarserSides(geometry: Geometry, coarseStep = COARSE_STEP): readonly [Coarser, Coarser] | undefined {
  if (!isEuclidean(geometry) || (geometry.kind === 'pairwise' && geometry.power !== 2)) return undefined
  const step = coarseStep * Math.sqrt(geometry.epsilon)
  const [rows, columns] = [geometry.rows, geometry.columns].map((side) =>
    side.kind === 'grid' ? merged(side, step) : covering(side, step),
  )
  // A cost that is tiny beside ε needs no help, and its squares may underflow.
  return rows && columns && Math.min(rows.width, columns.width) > 1e-100 ? [rows, columns] : undefined
}
