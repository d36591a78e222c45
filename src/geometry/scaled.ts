import type { Vector } from '../measures/checks.js'
import { pick, type Cells } from '../measures/occupied.js'
import { coordinateAlong, dimensionOf } from '../measures/positions.js'
import { sizeOf } from '../measures/support.js'
import { extremes } from '../measures/vectors.js'
import type { PairwiseGeometry } from './geometry.js'

/** Both sides' coordinates on one axis, centred and then scaled. Centring first keeps a distant origin from costing digits. */
export function centredAndScaled(rows: Vector, columns: Vector, scale: number): [Float64Array, Float64Array] {
  const [least, greatest] = extremes([...extremes(rows), ...extremes(columns)])
  const centre = least / 2 + greatest / 2
  return [rows.map((x) => (x - centre) * scale), columns.map((y) => (y - centre) * scale)]
}

/** The chosen rows and the chosen columns, each as one array of coordinates an axis. With no scale they are not moved. */
export function centredPoints(
  { rows, columns }: PairwiseGeometry,
  rowCells: Cells,
  columnCells: Cells,
  scale?: number,
): Float64Array[][] {
  const pairs = Array.from({ length: dimensionOf(rows) }, (_, axis) => {
    const xs = pick(rowCells, sizeOf(rows), coordinateAlong(rows, axis))
    const ys = pick(columnCells, sizeOf(columns), coordinateAlong(columns, axis))
    return scale === undefined ? [xs, ys] : centredAndScaled(xs, ys, scale)
  })
  return [0, 1].map((side) => pairs.map((pair) => pair[side]))
}
