// Painting a barycenter as its inputs were painted.
import { extremes, integrate, sum, sumOver, tabulate } from '../measures/vectors.js'
import type { Background, Ink } from './ink.js'
import { CHANNELS, contrastOf, emptyPixels, lumaOf, type Colour, type Pixels } from './pixels.js'

/** One input's manner. */
export interface Style {
  readonly background: Background
  /** The amount of ink in a cell: on average over the mass, and at most. */
  readonly body: number
  readonly peak: number
  /** What a unit of ink adds to the background, on average. */
  readonly tint: Colour
  /** The same cell by cell, unless it is the same everywhere. */
  readonly tints?: readonly Float64Array[]
}

/** Between backgrounds that differ by more, such as black and white, the marks might fade into the blend. */
const MOST_CONTRAST = 0.3

function styleOf({ background, amounts, marks }: Ink): Style {
  const total = sum(amounts)
  const tint = marks.map((plane) => sum(plane) / total)
  const stray = marks.reduce(
    (all, plane, c) => all + sumOver(plane.length, (i) => Math.abs(plane[i] - tint[c] * amounts[i])),
    0,
  )
  const isEven = background.map !== undefined || stray < total / 255
  const tints = isEven
    ? undefined
    : marks.map((plane) => plane.map((mark, i) => (amounts[i] > 0 ? mark / amounts[i] : 0)))
  return { background, body: integrate(amounts, amounts) / total, peak: extremes(amounts)[1], tint, tints }
}

const blends = (x: Background, y: Background) =>
  x.kind === y.kind && x.map?.name === y.map?.name && contrastOf(x.colour, y.colour) <= MOST_CONTRAST

/** Marks both lighter and darker than their ground have next to no mean tint, so a loan takes it at full strength. */
function lent({ background, body, peak, tint }: Style): Style {
  const strength = Math.max(...tint.map(Math.abs))
  if (background.kind !== 'paper' || strength > 0.5) return { background, body, peak, tint }
  const away = lumaOf(background.colour[0], background.colour[1], background.colour[2]) > 0.5 ? -1 : 1
  return { background, body, peak, tint: CHANNELS.map(() => away) }
}

/** Each picture's own, or the first one's where the two cannot be blended. */
export function stylesOf(inks: readonly Ink[]): Style[] {
  const styles = inks.map(styleOf)
  const [first] = styles
  return styles.map((style) => (blends(style.background, first.background) ? style : lent(first)))
}

/** For plain numbers: white on black, with the greatest of each white. */
export function greyStyleOf(masses: Float64Array): Style {
  const body = integrate(masses, masses) / sum(masses) / extremes(masses)[1]
  return { background: { kind: 'paper', colour: [0, 0, 0] }, body, peak: 1, tint: [1, 1, 1] }
}

export interface Painting {
  /** Rows and columns. */
  readonly shape: readonly number[]
  readonly masses: Float64Array
  readonly weights: readonly number[]
  /** Each input's `tints`, carried to the barycenter's cells. Without them its mean tint stands in. */
  readonly carried?: readonly (readonly Float64Array[] | undefined)[]
}

/** The barycenter's ink is as strong, on average over its mass, as its inputs' is. No frame is scaled by its peak. */
export function painted(
  styles: readonly Style[],
  { shape: [height, width], masses, weights, carried }: Painting,
): Pixels {
  const mean = (value: (style: Style) => number) => integrate(weights, styles.map(value))
  const { kind, map } = styles[0].background
  const [gain, most] = [(mean(({ body }) => body) * sum(masses)) / integrate(masses, masses), mean(({ peak }) => peak)]
  const ground = CHANNELS.map((c) => mean(({ background }) => background.colour[c]))
  const tints = CHANNELS.map((c) =>
    tabulate(masses.length, (cell) =>
      weights.reduce((total, weight, k) => total + weight * (carried?.[k]?.[c][cell] ?? styles[k].tint[c]), 0),
    ),
  )
  const pixels = emptyPixels(width, height)
  masses.forEach((mass, cell) => {
    const amount = Math.min(gain * mass, most)
    const mapped = map?.colours[Math.round(amount * (map.colours.length - 1))]
    for (const c of CHANNELS)
      pixels.data[4 * cell + c] =
        255 * (mapped?.[c] ?? (kind === 'transparent' ? tints[c][cell] : ground[c] + amount * tints[c][cell]))
    pixels.data[4 * cell + 3] = kind === 'transparent' ? 255 * amount : 255
  })
  return pixels
}

/** What lies between the frames of a sheet: the first input's background, or nothing. */
export function backdropOf([{ background }]: readonly Style[]): number[] {
  const isOpaque = background.kind === 'paper' || background.kind === 'colour map'
  return isOpaque ? [...background.colour.map((channel) => Math.round(255 * channel)), 255] : [0, 0, 0, 0]
}
