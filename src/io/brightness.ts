import { refuse } from '../measures/errors.js'
import { sum, sumOver, tabulate } from '../measures/vectors.js'
import { colourAt, edgeOf, quantileOf, sampleOf, shareOf, type Pixels } from '../pictures/pixels.js'
import type { Contents, ReadOptions } from './array.js'

/** 2²⁵, about 5,800 × 5,800. A larger image could not be solved within WebAssembly's memory. */
export const MAX_PIXELS = 2 ** 25

export function checkPixels(width: number, height: number): void {
  if (width * height > MAX_PIXELS)
    refuse('TooLarge', `it is ${height}×${width} pixels; the limit is ${MAX_PIXELS}. Scale it down`)
}

function hintAt(values: Float64Array): string | undefined {
  const isWhite = sumOver(values.length, (i) => +(values[i] > 0.9)) > values.length / 2
  if (!isWhite && values.some((value) => value > 0)) return undefined
  return `it is ${isWhite ? 'mostly white' : 'all black or transparent'}, and bright is mass; for a dark drawing, add --invert or use average`
}

/** A note, if the picture has an even ground that holds much of its mass. */
function backgroundIn(pixels: Pixels, values: Float64Array): string | undefined {
  const edge = edgeOf(pixels).map((pixel) => values[pixel])
  const level = quantileOf(edge, 0.5)
  const isGround = (value: number) => Math.abs(value - level) < 0.04
  const share = sumOver(values.length, (i) => (isGround(values[i]) ? values[i] : 0)) / sum(values)
  if (!(share > 0.25 && share < 1 && shareOf(edge, isGround) > 0.6)) return undefined
  return 'its background holds much of the mass; the average command takes a background off, and --invert suits a dark drawing'
}

function colourIn(pixels: Pixels): string | undefined {
  function isColoured(pixel: number): boolean {
    const colour = colourAt(pixels, pixel)
    return pixels.data[4 * pixel + 3] > 0 && Math.max(...colour) - Math.min(...colour) > 0.1
  }
  return shareOf(sampleOf(pixels), isColoured) > 0.005
    ? 'its colour is dropped, and only brightness counts; the average command keeps it'
    : undefined
}

/** Mass is luma (ITU-R BT.601) times opacity, so that a transparent pixel is empty whether inverted or not. */
export function brightnessOf(pixels: Pixels, { invert }: ReadOptions): Contents {
  const { width, height, data, full } = pixels
  const count = width * height
  const values = tabulate(count, (i) => {
    const luma = (299 * data[4 * i] + 587 * data[4 * i + 1] + 114 * data[4 * i + 2]) / (1000 * full)
    return (invert ? 1 - luma : luma) * (data[4 * i + 3] / full)
  })
  const notes = [invert ? undefined : hintAt(values), backgroundIn(pixels, values), colourIn(pixels)]
  // A white ground is a background too, and needs saying once.
  return {
    shape: [height, width],
    values,
    reading: [`${invert ? 'dark' : 'bright'} is mass`],
    notes: [notes[0] ?? notes[1], notes[2]].filter((note) => note !== undefined),
  }
}
