import type { Vector } from '../../measures/checks.js'
import { extremes } from '../../measures/vectors.js'

/** Both sides' coordinates on one axis, centred and then scaled. Centring first keeps a distant origin from costing digits. */
export function centredAndScaled(rows: Vector, columns: Vector, scale: number): [Float64Array, Float64Array] {
  const [least, greatest] = extremes([...extremes(rows), ...extremes(columns)])
  const centre = least / 2 + greatest / 2
  return [rows.map((x) => (x - centre) * scale), columns.map((y) => (y - centre) * scale)]
}
