import jpeg from 'jpeg-js'
import type { Pixels } from '../pictures/pixels.js'
import type { Contents, ReadOptions } from './array.js'
import { brightnessOf, MAX_PIXELS } from './brightness.js'
import { decodeAs } from './library-errors.js'

const ORIENTATION_TAG = 0x0112

/** The Exif orientation, 1 to 8. `exif` is as jpeg-js gives it: a zero byte, then a TIFF header. */
function orientationOf(exif: Uint8Array | undefined): number {
  if (!exif || exif.length < 11) return 1
  const view = new DataView(exif.buffer, exif.byteOffset + 1, exif.length - 1)
  const little = view.getUint8(0) === 0x49
  const directory = view.getUint32(4, little)
  const count = directory + 2 <= view.byteLength ? view.getUint16(directory, little) : 0
  for (let entry = directory + 2; entry < directory + 2 + 12 * count && entry + 12 <= view.byteLength; entry += 12) {
    if (view.getUint16(entry, little) === ORIENTATION_TAG) return view.getUint16(entry + 8, little)
  }
  return 1
}

/** Cameras store a turned picture and a tag; the masses must be what a viewer shows. */
function upright(stored: Pixels, orientation: number): Pixels {
  if (!(orientation >= 2 && orientation <= 8)) return stored
  const { height, width } = stored
  const transposed = orientation >= 5
  const [flipRows, flipColumns] = [[3, 4, 6, 7].includes(orientation), [2, 3, 7, 8].includes(orientation)]
  const data = stored.data.slice()
  for (let row = 0, from = 0; row < height; row++) {
    const y = flipRows ? height - 1 - row : row
    for (let column = 0; column < width; column++) {
      const x = flipColumns ? width - 1 - column : column
      const to = 4 * (transposed ? x * height + y : y * width + x)
      for (let channel = 0; channel < 4; channel++) data[to + channel] = stored.data[from++]
    }
  }
  return transposed ? { ...stored, data, width: height, height: width } : { ...stored, data }
}

export function jpegPixels(bytes: Uint8Array): Pixels {
  const limits = { maxResolutionInMP: MAX_PIXELS / 1e6, maxMemoryUsageInMB: 1024 }
  const image = decodeAs('JPEG', () => jpeg.decode(bytes, { useTArray: true, tolerantDecoding: false, ...limits }))
  const { exifBuffer } = image as { exifBuffer?: Uint8Array }
  return upright({ ...image, full: 255 }, orientationOf(exifBuffer))
}

export const decodeJpeg = (bytes: Uint8Array, options: ReadOptions): Contents =>
  brightnessOf(jpegPixels(bytes), options)
