// Upper estimates of the numbers that a solve holds, so that one too large is refused before it starts.
import { isByAxes, type Geometry } from '../../geometry/geometry.js'
import { dimensionOf } from '../../measures/positions.js'
import { sizeOf } from '../../measures/support.js'
import { productOf, sum } from '../../measures/vectors.js'
import { memoryFor } from '../accelerations/lbfgs.js'

/** A kernel's tables and working buffers. */
export function kernelNumbers(geometry: Geometry): number {
  const [rows, columns] = [sizeOf(geometry.rows), sizeOf(geometry.columns)]
  if (geometry.kind === 'matrix') return 4 * rows * columns
  if (isByAxes(geometry)) {
    const tables = geometry.kind === 'axes' ? 2 * sum(geometry.axes.map(kernelNumbers)) : 0
    return (
      tables +
      2 * productOf(geometry.rows.axes.map((axis, a) => Math.max(axis.length, geometry.columns.axes[a].length)))
    )
  }
  return 4 * dimensionOf(geometry.rows) * (rows + columns)
}

/** The fields on the rows of plans with this many rows in all. */
export const rowNumbers = (rows: number): number => rows * (4 + 2 * memoryFor(rows))

export const sinkhornNumbers = (geometry: Geometry): number =>
  kernelNumbers(geometry) + rowNumbers(sizeOf(geometry.rows)) + 4 * sizeOf(geometry.columns)
