// A picture as mass on a background. A pixel is its background plus a mark, whose strength is the pixel's mass.
import { colourMapOf, placesOn, type ColourMap } from './colour-maps.js'
import { flatPaper, paperOf, type Paper } from './paper.js'
import { CHANNELS, colourAt, edgeOf, exposed, hexOf, lumaOf, quantileOf, type Colour, type Pixels } from './pixels.js'

export interface Background {
  readonly kind: 'paper' | 'transparent' | 'colour map' | 'none'
  /** Where there is no mass. With `none` it may lie past black or white. */
  readonly colour: Colour
  readonly map?: ColourMap
}

export interface Ink {
  readonly background: Background
  /** Rows and columns. */
  readonly shape: readonly number[]
  /** From 0 to about 1. */
  readonly amounts: Float64Array
  /** What the marks add to each of the background's channels. */
  readonly marks: readonly Float64Array[]
}

/** Find the background; take the picture whole, with bright or with dark as mass; or take this colour. */
export type BackgroundChoice = 'auto' | 'none' | Colour

/**
 * A picture whose strongest mark is fainter than this is blank. A lower threshold would keep fainter drawings, but
 * would take noise for mass.
 */
const LEAST_CONTRAST = 12 / 255
const BLACK = [0, 0, 0]

/** Writes a pixel's mark, and gives its amount. */
type Reader = (pixel: number, mark: Float64Array) => number

function onPaper({ data, full }: Pixels, { colour, under, grain }: Paper): Reader {
  return (pixel, mark) => {
    const [paper, opacity] = [under(pixel), data[4 * pixel + 3] / full]
    for (let c = 0; c < 3; c++) mark[c] = (data[4 * pixel + c] / full - paper[c]) * opacity
    const amount = Math.max(Math.abs(mark[0]), Math.abs(mark[1]), Math.abs(mark[2]))
    if (amount <= grain) return 0
    // A shadow dims the marks as it dims the paper.
    const light = paper === colour ? 1 : colour[1] / Math.max(paper[1], colour[1] / 3)
    for (let c = 0; c < 3; c++) mark[c] *= light
    return amount * light
  }
}

function onNothing({ data, full }: Pixels, haze: number): Reader {
  return (pixel, mark) => {
    const opacity = data[4 * pixel + 3] / full
    for (let c = 0; c < 3; c++) mark[c] = (data[4 * pixel + c] / full) * opacity
    return opacity > haze ? opacity : 0
  }
}

function onMap(pixels: Pixels, map: ColourMap): Reader {
  const placeOf = placesOn(map)
  return (pixel, mark) => {
    const colour = colourAt(pixels, pixel)
    for (let c = 0; c < 3; c++) mark[c] = colour[c] - map.colours[0][c]
    // Compression moves a colour along its map as well as off it.
    const { value, miss } = placeOf(colour)
    return value > 3 * miss ? value : 0
  }
}

/** Every pixel as it is, over black. */
function whole({ data, full }: Pixels): Reader {
  return (pixel, mark) => {
    for (let c = 0; c < 3; c++) mark[c] = (data[4 * pixel + c] * data[4 * pixel + 3]) / (full * full)
    return 1
  }
}

function readerOf(pixels: Pixels, choice: BackgroundChoice): [Background, Reader] {
  if (choice === 'auto') {
    const opacity = quantileOf(
      edgeOf(pixels).map((pixel) => pixels.data[4 * pixel + 3] / pixels.full),
      0.25,
    )
    if (opacity < 0.25) return [{ kind: 'transparent', colour: BLACK }, onNothing(pixels, opacity)]
    const map = colourMapOf(pixels)
    if (map) return [{ kind: 'colour map', colour: map.colours[0], map }, onMap(pixels, map)]
  }
  const paper = choice === 'auto' ? paperOf(pixels) : choice === 'none' ? undefined : flatPaper(pixels, choice)
  return paper
    ? [{ kind: 'paper', colour: paper.colour }, onPaper(pixels, paper)]
    : [{ kind: 'none', colour: BLACK }, whole(pixels)]
}

/**
 * The same picture with every pixel as mass: by its brightness, or with `isDark` by its darkness. `floor` is added to
 * each, so that the shadows of a photograph are carried along and not squeezed out.
 */
export function takenWhole({ background, shape, amounts, marks }: Ink, isDark: boolean, floor: number): Ink {
  const beyond = isDark ? 1 + floor : -floor
  const base = (c: number, cell: number) =>
    background.kind === 'transparent' ? 1 - amounts[cell] : background.colour[c]
  const [red, green, blue] = marks.map((plane, c) => plane.map((mark, cell) => base(c, cell) + mark - beyond))
  return {
    background: { kind: 'none', colour: [beyond, beyond, beyond] },
    shape,
    amounts: red.map((_, cell) => Math.abs(lumaOf(red[cell], green[cell], blue[cell]))),
    marks: [red, green, blue],
  }
}

/**
 * Finds the background, so that dark on light, light on dark, paper, transparency and colour maps all work. Blocks of
 * `block` × `block` pixels are merged on the way. Undefined for a blank picture. One with no background has yet to be
 * `takenWhole`.
 */
export function inkOf(given: Pixels, choice: BackgroundChoice = 'auto', block = 1): Ink | undefined {
  // A colour that was asked for is one of the picture as it is stored.
  const pixels = typeof choice === 'string' ? exposed(given) : given
  const [background, read] = readerOf(pixels, choice)
  const { width, height } = pixels
  const [rows, columns] = [height, width].map((length) => Math.ceil(length / block))
  const [amounts, ...marks] = [0, ...CHANNELS].map(() => new Float64Array(rows * columns))
  const mark = new Float64Array(3)
  let strongest = 0
  for (let y = 0; y < height; y++) {
    const row = Math.floor(y / block)
    for (let x = 0; x < width; x++) {
      const amount = read(y * width + x, mark)
      if (amount === 0) continue
      const column = Math.floor(x / block)
      const share = 1 / (Math.min(block, height - row * block) * Math.min(block, width - column * block))
      amounts[row * columns + column] += share * amount
      for (let c = 0; c < 3; c++) marks[c][row * columns + column] += share * mark[c]
      strongest = Math.max(strongest, amount)
    }
  }
  return strongest < LEAST_CONTRAST ? undefined : { background, shape: [rows, columns], amounts, marks }
}

export function describeBackground({ kind, colour, map }: Background): string {
  if (kind === 'paper') return `marks on ${hexOf(colour)}`
  if (kind === 'none') return `no background, so ${colour[0] > 0 ? 'dark' : 'bright'} is mass`
  return map ? `the colour map ${map.name}` : 'marks on a transparent ground'
}
