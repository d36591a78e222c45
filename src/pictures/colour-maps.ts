// matplotlib's usual colour maps, under which a picture stands for one number a pixel.
import * as scales from 'd3-scale-chromatic'
import {
  CHANNELS,
  colourAt,
  contrastOf,
  edgeOf,
  fromHex,
  quantileOf,
  sampleOf,
  shareOf,
  type Colour,
  type Pixels,
} from './pixels.js'

export interface ColourMap {
  readonly name: string
  /** From no mass to the most. */
  readonly colours: readonly Colour[]
}

const STEPS = 256
/**
 * Compression moves a colour this far off its map. A wider allowance would mistake more pictures for colour-mapped
 * ones.
 */
const NEAR = 14 / 255

const parsed = (text: string): Colour =>
  text.startsWith('#') ? fromHex(text) : (text.match(/\d+/g) ?? []).map((level) => Number(level) / 255)

const ramp = (value: number, from: number, to: number) => Math.min(1, Math.max(0, (value - from) / (to - from)))

const FORMULAS: Readonly<Record<string, (value: number) => Colour>> = {
  viridis: (value) => parsed(scales.interpolateViridis(value)),
  plasma: (value) => parsed(scales.interpolatePlasma(value)),
  inferno: (value) => parsed(scales.interpolateInferno(value)),
  magma: (value) => parsed(scales.interpolateMagma(value)),
  hot: (value) => [ramp(value, -0.016, 0.365), ramp(value, 0.365, 0.746), ramp(value, 0.746, 1)],
  jet: (value) => [
    ramp(value, 0.35, 0.66) - ramp(value, 0.89, 1) / 2,
    ramp(value, 0.125, 0.375) - ramp(value, 0.64, 0.91),
    0.5 + ramp(value, 0, 0.11) / 2 - ramp(value, 0.34, 0.65),
  ],
}

/** A colour's place on a map, from 0 to 1, and how far off the map it lies. */
export function placesOn({ colours }: ColourMap): (colour: Colour) => { value: number; miss: number } {
  const known = new Map<number, { value: number; miss: number }>()
  return (colour) => {
    const key = CHANNELS.reduce<number>((sum, c) => 256 * sum + Math.round(255 * colour[c]), 0)
    let place = known.get(key)
    if (place) return place
    const squares = colours.map(([r, g, b]) => (r - colour[0]) ** 2 + (g - colour[1]) ** 2 + (b - colour[2]) ** 2)
    const step = squares.indexOf(Math.min(...squares))
    known.set(key, (place = { value: step / (STEPS - 1), miss: contrastOf(colour, colours[step]) }))
    return place
  }
}

const isGrey = (colour: Colour) => Math.max(...colour) - Math.min(...colour) <= NEAR

/** The map on which all of a picture lies, and its marks too, turned so that the picture's edge is at the low end. */
export function colourMapOf(pixels: Pixels): ColourMap | undefined {
  const [edge, sample] = [edgeOf(pixels), sampleOf(pixels)].map((cells) => cells.map((cell) => colourAt(pixels, cell)))
  const marks = sample.filter((colour) => contrastOf(colour, edge[0]) > 2 * NEAR)
  if (marks.length === 0 || [edge[0], ...marks].every(isGrey)) return undefined
  const few = (colours: readonly Colour[]) => colours.filter((_, i) => i % Math.ceil(colours.length / 300) === 0)
  const fits = Object.entries(FORMULAS).map(([name, formula]) => {
    const map = { name, colours: Array.from({ length: STEPS }, (_, step) => formula(step / (STEPS - 1))) }
    const [ofMarks, ofEdge] = [marks, edge].map((colours) => few(colours).map(placesOn(map)))
    const isOn = [ofMarks, ofEdge].every((places) => shareOf(places, ({ miss }) => miss <= NEAR) >= 0.9)
    const miss = [...ofMarks, ...ofEdge].reduce((total, place) => total + place.miss, 0)
    const values = ofEdge.map(({ value }) => value)
    // A flat edge in the middle of a map is a coloured ground, which may well lie on one by chance.
    const [low, high] = [0.1, 0.9].map((share) => quantileOf(values, share))
    const isAtAnEnd = low < 0.1 || high > 0.9 || high - low > 0.1
    // Plain red on white or on black lies on `hot` too, but passes through little of it.
    const isTelling = !isGrey(edge[0]) || new Set(ofMarks.map(({ value }) => Math.round(8 * value))).size > 4
    return { map, miss: isOn && isAtAnEnd && isTelling ? miss : Infinity, isReversed: low > 0.9 }
  })
  const { map, miss, isReversed } = fits.reduce((best, next) => (next.miss < best.miss ? next : best))
  if (miss === Infinity) return undefined
  return isReversed ? { name: `${map.name}_r`, colours: map.colours.toReversed() } : map
}
