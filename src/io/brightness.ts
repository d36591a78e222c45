import { refuse } from '../measures/errors.js'
import { sumOver, tabulate } from '../measures/vectors.js'
import type { Pixels } from '../pictures/pixels.js'
import type { Contents, ReadOptions } from './array.js'

/** 2²⁵, about 5,800 × 5,800. A larger image could not be solved within WebAssembly's memory. */
export const MAX_PIXELS = 2 ** 25

export function checkPixels(width: number, height: number): void {
  if (width * height > MAX_PIXELS)
    refuse('TooLarge', `it is ${height}×${width} pixels; the limit is ${MAX_PIXELS}. Scale it down`)
}

/** Mass is luma (ITU-R BT.601) times opacity, so that a transparent pixel is empty whether inverted or not. */
export function brightnessOf({ width, height, data, full }: Pixels, { invert }: ReadOptions): Contents {
  const count = width * height
  const values = tabulate(count, (i) => {
    const luma = (299 * data[4 * i] + 587 * data[4 * i + 1] + 114 * data[4 * i + 2]) / (1000 * full)
    return (invert ? 1 - luma : luma) * (data[4 * i + 3] / full)
  })
  const isWhite = sumOver(count, (i) => +(values[i] > 0.9)) > count / 2
  const isBlack = values.every((value) => value === 0)
  const hint =
    invert || !(isWhite || isBlack)
      ? undefined
      : `it is ${isWhite ? 'mostly white' : 'all black or transparent'}, and bright is mass; for a dark drawing, add --invert`
  return { shape: [height, width], values, hint }
}
