import { PNG } from 'pngjs'
import { invalid } from '../measures/errors.js'
import { extremes } from '../measures/vectors.js'
import type { Pixels } from '../pictures/pixels.js'
import type { Contents, NdArray, ReadOptions } from './array.js'
import { brightnessOf, checkPixels } from './brightness.js'
import { decodeAs } from './library-errors.js'

const SIGNATURE_AND_HEADER = '89504e470d0a1a0a0000000d49484452'
const WHITE = 65_535

export function pngPixels(bytes: Uint8Array): Pixels {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
  if (buffer.length < 33 || buffer.toString('hex', 0, 16) !== SIGNATURE_AND_HEADER) {
    invalid('it does not start like a PNG file; give it the extension of its real format')
  }
  checkPixels(buffer.readUInt32BE(16), buffer.readUInt32BE(20))
  const isDeep = buffer[24] === 16
  const image = decodeAs('PNG', () => PNG.sync.read(buffer, { skipRescale: isDeep }))
  return { width: image.width, height: image.height, data: image.data, full: isDeep ? WHITE : 255 }
}

export const decodePng = (bytes: Uint8Array, options: ReadOptions): Contents => brightnessOf(pngPixels(bytes), options)

/** Of 8 bits a channel, with only the channels that it needs. */
export function encodePixels({ width, height, data }: Pixels): Uint8Array {
  const isOpaque = data.every((level, i) => i % 4 !== 3 || level === 255)
  const isGrey = data.every((level, i) => i % 4 === 3 || level === data[i - (i % 4)])
  const image = Object.assign(new PNG(), { width, height, data: Buffer.from(data) })
  return PNG.sync.write(image, { colorType: isOpaque ? (isGrey ? 0 : 2) : 6 })
}

/** 16-bit grey, with the greatest value white. One axis makes one row. */
export function encodePng({ shape, values }: NdArray): Uint8Array {
  const width = shape[shape.length - 1]
  const [, greatest] = extremes(values)
  const data = Buffer.from(Uint16Array.from(values, (value) => Math.round((WHITE * value) / greatest)).buffer)
  const image = Object.assign(new PNG(), { width, height: values.length / width, data })
  return PNG.sync.write(image, { bitDepth: 16, colorType: 0, inputColorType: 0, inputHasAlpha: false })
}
