import jpeg from 'jpeg-js'
import type { Picture } from './array.js'
import { MAX_PIXELS } from './brightness.js'
import { orientationOf, upright } from './exif.js'
import { decodeAs } from './library-errors.js'

const [ADOBE, JFIF, START_OF_SCAN] = [0xee, 0xe0, 0xda]

/** Whether its three channels are red, green and blue, and not YCbCr: by Adobe's marker, or else by their names. */
function holdsRgb(bytes: Uint8Array): boolean {
  const segments = new Map<number, Uint8Array>()
  for (let at = 2; at + 4 < bytes.length && bytes[at] === 0xff && bytes[at + 1] !== START_OF_SCAN;) {
    const end = bytes[at + 1] === 0xff ? at + 1 : at + 2 + ((bytes[at + 2] << 8) | bytes[at + 3])
    segments.set(bytes[at + 1], bytes.subarray(at + 4, end))
    at = end
  }
  const frame = segments.get(0xc0) ?? segments.get(0xc1) ?? segments.get(0xc2)
  if (frame?.[5] !== 3) return false
  const adobe = segments.get(ADOBE)
  return adobe ? adobe[11] === 0 : !segments.has(JFIF) && String.fromCharCode(frame[6], frame[9], frame[12]) === 'RGB'
}

export function decodeJpeg(bytes: Uint8Array): Picture {
  const limits = { maxResolutionInMP: MAX_PIXELS / 1e6, maxMemoryUsageInMB: 1024 }
  const colours = holdsRgb(bytes) && { colorTransform: false }
  const image = decodeAs('JPEG', () =>
    jpeg.decode(bytes, { useTArray: true, tolerantDecoding: false, ...limits, ...colours }),
  )
  // jpeg-js leaves a zero byte before the TIFF header.
  const exif = (image as { exifBuffer?: Uint8Array }).exifBuffer?.subarray(1)
  return {
    pixels: upright({ width: image.width, height: image.height, data: image.data, full: 255 }, orientationOf(exif)),
  }
}
