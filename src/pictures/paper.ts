// The ground of a drawing: one flat colour, or paper with a grain and under uneven light.
import {
  CHANNELS,
  colourAt,
  contrastOf,
  edgeOf,
  quantileOf,
  sampleOf,
  shareOf,
  type Colour,
  type Pixels,
} from './pixels.js'

export interface Paper {
  /** Its typical colour. */
  readonly colour: Colour
  /** A contrast up to this is no mark. */
  readonly grain: number
  /** Its colour under a pixel. */
  under(pixel: number): Colour
}

/** The noise that compression leaves beside a stroke. A higher level would remove faint marks with it. */
const LEAST_GRAIN = 5 / 255
/** Paper differs from its smoothed colour by at most this. A higher limit would take textured pictures for paper. */
const ROUGHEST = 14 / 255
/** Paper is this light, and no more coloured than that. */
const [DARKEST, MOST_TINTED] = [0.35, 0.25]

/** 1, x, y, x², xy and y², about the picture's centre. */
function termsAt({ width, height }: Pixels, pixel: number): number[] {
  const [x, y] = [((pixel % width) + 0.5) / width - 0.5, (Math.floor(pixel / width) + 0.5) / height - 0.5]
  return [1, x, y, x * x, x * y, y * y]
}

/** The quadratic in each channel that fits these pixels best. */
function lightingOf(pixels: Pixels, cells: readonly number[]): Paper['under'] {
  // The normal equations, beside their three right sides. The ridge settles what too few pixels leave open.
  const rows = Array.from({ length: 6 }, (_, i) => Float64Array.from({ length: 9 }, (__, j) => (i === j ? 1e-6 : 0)))
  for (const cell of cells) {
    const terms = [...termsAt(pixels, cell), ...colourAt(pixels, cell)]
    rows.forEach((row, i) => terms.forEach((term, j) => (row[j] += terms[i] * term)))
  }
  rows.forEach((pivot, k) => {
    for (const row of rows) if (row !== pivot) row.set(row.map((entry, j) => entry - (row[k] / pivot[k]) * pivot[j]))
  })
  const [red, green, blue] = CHANNELS.map((c) => rows.map((row, i) => row[6 + c] / row[i]))
  const at = (by: number[], t: number[]) =>
    by[0] + by[1] * t[1] + by[2] * t[2] + by[3] * t[3] + by[4] * t[4] + by[5] * t[5]
  return (pixel) => {
    const terms = termsAt(pixels, pixel)
    return [at(red, terms), at(green, terms), at(blue, terms)]
  }
}

const medianOf = (colours: readonly Colour[]): Colour =>
  CHANNELS.map((c) =>
    quantileOf(
      colours.map((colour) => colour[c]),
      0.5,
    ),
  )

const missFrom = (pixels: Pixels, under: Paper['under']) => (cell: number) =>
  contrastOf(colourAt(pixels, cell), under(cell))

/** Paper of this lighting, with the grain of those cells that show it. */
function grained(pixels: Pixels, colour: Colour, under: Paper['under'], cells: readonly number[]): Paper {
  const misses = cells.map(missFrom(pixels, under)).filter((miss) => miss <= 2 * ROUGHEST)
  return { colour, under, grain: Math.max(LEAST_GRAIN, 3 * (quantileOf(misses, 0.75) ?? 0)) }
}

export const flatPaper = (pixels: Pixels, colour: Colour): Paper =>
  grained(pixels, colour, () => colour, edgeOf(pixels))

/** Undefined for a picture with no ground to speak of, such as a photograph. */
export function paperOf(pixels: Pixels): Paper | undefined {
  const [edge, sample] = [edgeOf(pixels), sampleOf(pixels, 2 ** 12)]
  const flat = flatPaper(pixels, medianOf(edge.map((cell) => colourAt(pixels, cell))))
  const shareOn = (cells: readonly number[], under: Paper['under'], within: number) =>
    shareOf(cells.map(missFrom(pixels, under)), (miss) => miss <= within)
  if (shareOn(edge, flat.under, 1.5 / 255) >= 0.5) return flat

  // Each round fits the cells that the last one came near, and asks for more.
  const { under, cells } = [8, 4, 3, 2, 1.5, 1].reduce(
    (last, reach) => {
      const missOf = missFrom(pixels, last.under)
      const near = sample.filter((cell) => missOf(cell) <= reach * ROUGHEST)
      return { under: lightingOf(pixels, near), cells: near }
    },
    { under: flat.under, cells: sample },
  )
  const colour = medianOf(cells.map(under))
  const isPaper = Math.min(...colour) >= DARKEST && Math.max(...colour) - Math.min(...colour) <= MOST_TINTED
  if (isPaper && shareOn(edge, under, ROUGHEST) >= 0.7 && cells.length >= 0.5 * sample.length)
    return grained(pixels, colour, under, cells)
  return shareOn(edge, flat.under, ROUGHEST) >= 0.9 ? flat : undefined
}
