import { shaded } from '../../../dist/pictures/volume.js'
import { picture } from '../drawing/pictures.js'

/** A cube of masses as a panel, `size` wide. */
export function solid(masses, side, colour, size) {
  const { width, data } = shaded(masses, [side, side, side], colour)
  return picture(width, size, (pixel) => data.subarray(4 * pixel, 4 * pixel + 3), { smooth: true })
}
