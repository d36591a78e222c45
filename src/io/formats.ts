import { invalid } from '../measures/errors.js'
import type { Pixels } from '../pictures/pixels.js'
import type { Contents, NdArray, ReadOptions } from './array.js'
import { decodeJpeg, jpegPixels } from './jpeg.js'
import { decodeNpy, encodeNpy } from './npy.js'
import { decodeNpz } from './npz.js'
import { decodePng, encodePng, pngPixels } from './png.js'
import { decodeTable, formatTable } from './table.js'

export interface Format {
  readonly kind: 'array' | 'image' | 'table'
  decode(bytes: Uint8Array, options: ReadOptions): Contents
  pixels?(bytes: Uint8Array): Pixels
  encode?(array: NdArray): Uint8Array
}

const table = (separator: string): Format => ({
  kind: 'table',
  decode: decodeTable,
  encode: (array) => new TextEncoder().encode(formatTable(array, separator)),
})

const FORMATS = new Map<string, Format>([
  ['.npy', { kind: 'array', decode: decodeNpy, encode: encodeNpy }],
  ['.npz', { kind: 'array', decode: decodeNpz }],
  ['.png', { kind: 'image', decode: decodePng, pixels: pngPixels, encode: encodePng }],
  ['.jpg', { kind: 'image', decode: decodeJpeg, pixels: jpegPixels }],
  ['.jpeg', { kind: 'image', decode: decodeJpeg, pixels: jpegPixels }],
  ['.csv', table(',')],
  ['.tsv', table('\t')],
  ['.txt', table(' ')],
  ['.dat', table(' ')],
])

/** The extension picks the format, in any case. `others` are those that the caller has seen to itself. */
export function formatOf(path: string, use: 'decode' | 'encode', others: readonly string[] = []): Format {
  if (use === 'decode' && /\.(obj|stl)$/i.test(path)) invalid('it is a mesh; turn it into a volume with voxelize first')
  const usable = [...FORMATS].filter(([, format]) => format[use])
  const found = usable.find(([extension]) => path.toLowerCase().endsWith(extension))
  return (
    found?.[1] ??
    invalid(
      `its name must end in one of ${[...usable.map(([extension]) => extension), ...others].join(', ')}, which picks the format`,
    )
  )
}
