import type { Pixels } from '../pictures/pixels.js'

const ORIENTATION_TAG = 0x0112

/** The orientation, 1 to 8, in Exif data that start with their TIFF header. */
export function orientationOf(exif: Uint8Array | undefined): number {
  if (!exif || exif.length < 10) return 1
  const view = new DataView(exif.buffer, exif.byteOffset, exif.length)
  const little = view.getUint8(0) === 0x49
  const directory = view.getUint32(4, little)
  const count = directory + 2 <= view.byteLength ? view.getUint16(directory, little) : 0
  for (let entry = directory + 2; entry < directory + 2 + 12 * count && entry + 12 <= view.byteLength; entry += 12) {
    if (view.getUint16(entry, little) === ORIENTATION_TAG) return view.getUint16(entry + 8, little)
  }
  return 1
}

interface Raster {
  readonly width: number
  readonly height: number
  readonly data: Pixels['data'] | Float64Array
}

/** Cameras store a turned picture and a tag; the masses must be what a viewer shows. */
export function upright<R extends Raster>(stored: R, orientation: number): R {
  if (!(orientation >= 2 && orientation <= 8)) return stored
  const { height, width } = stored
  const [depth, transposed] = [stored.data.length / (width * height), orientation >= 5]
  const [flipRows, flipColumns] = [[3, 4, 6, 7].includes(orientation), [2, 3, 7, 8].includes(orientation)]
  const data = stored.data.slice()
  for (let row = 0, from = 0; row < height; row++) {
    const y = flipRows ? height - 1 - row : row
    for (let column = 0; column < width; column++) {
      const x = flipColumns ? width - 1 - column : column
      const to = depth * (transposed ? x * height + y : y * width + x)
      for (let channel = 0; channel < depth; channel++) data[to + channel] = stored.data[from++]
    }
  }
  return transposed ? { ...stored, data, width: height, height: width } : { ...stored, data }
}
