import { createRequire } from 'node:module'
import type { Pixels } from '../pictures/pixels.js'

type Palette = number[][]

/** The part of gifenc that is used here. It has no types of its own, and its default export differs by loader. */
interface Gifenc {
  quantize(rgba: Uint8Array, most: number): Palette
  nearestColorIndex(palette: Palette, colour: number[]): number
  GIFEncoder(): {
    writeFrame(
      indices: Uint8Array,
      width: number,
      height: number,
      options: { palette?: Palette; delay: number; transparent: boolean; transparentIndex: number },
    ): void
    bytes(): Uint8Array
  }
}

/** A comment block and the end of the file. By it a later run knows the file for its own. */
const ENDING = Buffer.from('\x21\xfe\x11debiased-sinkhorn\x00\x3b', 'latin1')
/** The palette is chosen from this many pixels at most. More would catch rarer colours, but take longer. */
const MOST_SAMPLES = 2 ** 20

export const MAX_GIF_SIDE = 65_535

export const isOurGif = (bytes: Uint8Array): boolean => ENDING.equals(bytes.subarray(-ENDING.length))

export interface Shot {
  readonly pixels: Pixels
  readonly milliseconds: number
}

const isClear = (data: Pixels['data'], at: number) => data[at + 3] < 128
const keyAt = (data: Pixels['data'], at: number) => (data[at] << 16) | (data[at + 1] << 8) | data[at + 2]
const colourOf = (key: number) => [key >> 16, (key >> 8) & 255, key & 255]

/** A looping animation. One palette serves all its frames, so that none flickers; with few colours it is exact. */
export function encodeGif(shots: readonly Shot[]): Uint8Array {
  const { GIFEncoder, nearestColorIndex, quantize } = createRequire(import.meta.url)('gifenc') as Gifenc
  const { width, height } = shots[0].pixels
  const stride = Math.ceil((shots.length * width * height) / MOST_SAMPLES)
  const [keys, samples] = [new Set<number>(), [] as number[]]
  let transparent = false
  for (const { data } of shots.map(({ pixels }) => pixels)) {
    for (let at = 0; at < data.length; at += 4) {
      if (isClear(data, at)) transparent = true
      else if (keys.add(keyAt(data, at)) && (at / 4) % stride === 0)
        samples.push(data[at], data[at + 1], data[at + 2], 255)
    }
  }
  const room = transparent ? 255 : 256
  const colours = keys.size <= room ? [...keys].map(colourOf) : quantize(Uint8Array.from(samples), room)
  const indexOf = new Map([...keys].map((key) => [key, nearestColorIndex(colours, colourOf(key))]))
  const gif = GIFEncoder()
  shots.forEach(({ pixels: { data }, milliseconds }, i) => {
    const indices = new Uint8Array(width * height).map((_, pixel) =>
      isClear(data, 4 * pixel) ? room : (indexOf.get(keyAt(data, 4 * pixel)) ?? 0),
    )
    const palette = i === 0 ? Array.from({ length: 256 }, (_, index) => colours[index] ?? [0, 0, 0]) : undefined
    gif.writeFrame(indices, width, height, {
      palette,
      delay: milliseconds,
      transparent,
      transparentIndex: transparent ? room : 0,
    })
  })
  return Buffer.concat([gif.bytes(), ENDING])
}
