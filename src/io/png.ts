import { PNG } from 'pngjs'
import { invalid } from '../measures/errors.js'
import { extremes } from '../measures/vectors.js'
import type { Pixels } from '../pictures/pixels.js'
import type { NdArray, Picture } from './array.js'
import { checkPixels } from './brightness.js'
import { orientationOf, upright } from './exif.js'
import { decodeAs } from './library-errors.js'

const SIGNATURE_AND_HEADER = '89504e470d0a1a0a0000000d49484452'
const WHITE = 65_535

/** Its Exif data, and where its last chunk ends. */
function chunksOf(buffer: Buffer): { exif?: Uint8Array; end: number } {
  let exif
  for (let at = 8; at + 12 <= buffer.length;) {
    const [type, end] = [buffer.toString('latin1', at + 4, at + 8), at + 12 + buffer.readUInt32BE(at)]
    if (type === 'eXIf')
      exif = buffer.subarray(at + (buffer.toString('latin1', at + 8, at + 12) === 'Exif' ? 14 : 8), end - 4)
    if (type === 'IEND') return { exif, end }
    at = end
  }
  return { exif, end: buffer.length }
}

export function decodePng(bytes: Uint8Array): Picture {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
  if (buffer.length < 33 || buffer.toString('hex', 0, 16) !== SIGNATURE_AND_HEADER)
    invalid('it does not start like a PNG file')
  checkPixels(buffer.readUInt32BE(16), buffer.readUInt32BE(20))
  const [isDeep, { exif, end }] = [buffer[24] === 16, chunksOf(buffer)]
  const { width, height, data } = decodeAs('PNG', () => PNG.sync.read(buffer.subarray(0, end), { skipRescale: isDeep }))
  return {
    pixels: upright(
      { width, height, data: new (isDeep ? Uint16Array : Uint8Array)(data), full: isDeep ? WHITE : 255 },
      orientationOf(exif),
    ),
  }
}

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
