// A plate is a shape as a fine square of ink, from which each of the page's grids is pooled.
import { measure, normalize, regularGrid, unwrap } from 'debiased-sinkhorn'

/** A multiple of every grid's side. */
export const PLATE_SIDE = 384

/** From `inkAt(x, y)` on the unit square, with y downwards; true counts as 1. */
export const plateOf = (inkAt) =>
  new Float32Array(PLATE_SIDE ** 2).map((_, i) =>
    inkAt(((i % PLATE_SIDE) + 0.5) / PLATE_SIDE, (Math.floor(i / PLATE_SIDE) + 0.5) / PLATE_SIDE),
  )

/** The plate as a measure on the centres of side × side cells of the unit square. */
export function pool(plate, side) {
  const values = new Float64Array(side * side)
  const cellOf = (pixel) => Math.floor((pixel * side) / PLATE_SIDE)
  plate.forEach((ink, i) => (values[cellOf(Math.floor(i / PLATE_SIDE)) * side + cellOf(i % PLATE_SIDE)] += ink))
  const extent = [0.5 / side, 1 - 0.5 / side]
  return unwrap(measure(unwrap(regularGrid([side, side], [extent, extent])), unwrap(normalize(values))))
}
