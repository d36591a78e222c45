import jpeg from 'jpeg-js'
import { tabulate } from '../measures/vectors.js'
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
function upright(stored: Contents, orientation: number): Contents {
  const [height, width] = stored.shape
  const transposed = [5, 6, 7, 8].includes(orientation)
  const [flipRows, flipColumns] = [[3, 4, 6, 7].includes(orientation), [2, 3, 7, 8].includes(orientation)]
  const shape = transposed ? [width, height] : [height, width]
  const values = tabulate(height * width, (cell) => {
    const shown = [Math.floor(cell / shape[1]), cell % shape[1]]
    const [row, column] = transposed ? shown.reverse() : shown
    return stored.values[(flipRows ? height - 1 - row : row) * width + (flipColumns ? width - 1 - column : column)]
  })
  return { ...stored, shape, values }
}

export function decodeJpeg(bytes: Uint8Array, options: ReadOptions): Contents {
  const limits = { maxResolutionInMP: MAX_PIXELS / 1e6, maxMemoryUsageInMB: 1024 }
  const image = decodeAs('JPEG', () => jpeg.decode(bytes, { useTArray: true, tolerantDecoding: false, ...limits }))
  const { exifBuffer } = image as { exifBuffer?: Uint8Array }
  return upright(brightnessOf({ ...image, full: 255 }, options), orientationOf(exifBuffer))
}
