/** Red, green and blue, from 0 to 1. */
export type Colour = readonly number[]

export interface Pixels {
  readonly width: number
  readonly height: number
  /** Red, green, blue and alpha, each from 0 to `full`. */
  readonly data: Uint8Array | Uint8ClampedArray | Uint16Array
  readonly full: number
}

export const CHANNELS = [0, 1, 2] as const

/** ITU-R BT.601 */
export const lumaOf = (red: number, green: number, blue: number): number =>
  (299 * red + 587 * green + 114 * blue) / 1000

/** The greatest difference in one channel. */
export const contrastOf = (x: Colour, y: Colour): number =>
  Math.max(Math.abs(x[0] - y[0]), Math.abs(x[1] - y[1]), Math.abs(x[2] - y[2]))

export const colourAt = ({ data, full }: Pixels, pixel: number): Colour =>
  CHANNELS.map((c) => data[4 * pixel + c] / full)

export const hexOf = (colour: Colour): string =>
  `#${CHANNELS.map((c) =>
    Math.round(255 * colour[c])
      .toString(16)
      .padStart(2, '0'),
  ).join('')}`

export const fromHex = (hex: string): Colour => CHANNELS.map((c) => parseInt(hex.slice(1 + 2 * c, 3 + 2 * c), 16) / 255)

/** A camera's 10 to 14 bits, stored in 16, look black. This stretches them, so that the brightest is white. */
export function exposed(pixels: Pixels): Pixels {
  const { data, full } = pixels
  if (full <= 255) return pixels
  let peak = 0
  for (let i = 0; i < data.length; i++) if (i % 4 < 3 && data[i] > peak) peak = data[i]
  if (peak === 0 || peak > full / 4) return pixels
  return { ...pixels, data: data.map((level, i) => (i % 4 < 3 ? Math.round((level * full) / peak) : level)) }
}

/** Transparent, and to be drawn on. */
export const emptyPixels = (width: number, height: number) => ({
  width,
  height,
  data: new Uint8ClampedArray(4 * width * height),
  full: 255,
})

/** The pixels round the edge. */
export function edgeOf({ width, height }: Pixels): number[] {
  const edge = []
  for (let x = 0; x < width; x++) edge.push(x, (height - 1) * width + x)
  for (let y = 0; y < height; y++) edge.push(y * width, y * width + width - 1)
  return edge
}

/** Some thousands of pixels from all over, in no pattern that stripes could fall in with. */
export function sampleOf({ width, height }: Pixels, most = 2 ** 14): number[] {
  const count = width * height
  const golden = (Math.sqrt(5) - 1) / 2
  return Array.from({ length: Math.min(count, most) }, (_, i) =>
    count <= most ? i : Math.floor(((i + ((i * golden) % 1)) * count) / most),
  )
}

export const quantileOf = (values: readonly number[], share: number): number =>
  Float64Array.from(values).sort()[Math.min(Math.floor(share * values.length), values.length - 1)]

export const shareOf = <A>(items: readonly A[], test: (item: A) => boolean): number =>
  items.filter(test).length / items.length
