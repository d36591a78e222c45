// Writes files byte by byte from the formats' specifications, so that no reader is tested against its own writer.
import { deflateSync } from 'node:zlib'

export function npy(descr, shape, data, { fortran = false, version = 1 } = {}) {
  const header = `{'descr': ${descr.startsWith('[') ? descr : `'${descr}'`}, 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape.map((length) => `${length},`).join(' ')}), }\n`
  const length = Buffer.alloc(version === 1 ? 2 : 4)
  length.writeUInt16LE(header.length)
  return Buffer.concat([
    Buffer.from('\x93NUMPY', 'latin1'),
    Buffer.of(version, 0),
    length,
    Buffer.from(header),
    Buffer.from(data.buffer, data.byteOffset, data.byteLength),
  ])
}

export const floatNpy = (shape, values) => npy('<f8', shape, Float64Array.from(values))

function chunk(type, data) {
  const body = Buffer.concat([Buffer.from(type), data])
  let crc = ~0
  for (const byte of body) {
    crc ^= byte
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0)
  }
  const framed = Buffer.concat([Buffer.alloc(4), body, Buffer.alloc(4)])
  framed.writeUInt32BE(data.length)
  framed.writeInt32BE(~crc, framed.length - 4)
  return framed
}

const ADAM7 = [
  [0, 0, 8, 8],
  [0, 4, 8, 8],
  [4, 0, 8, 4],
  [0, 2, 4, 4],
  [2, 0, 4, 2],
  [0, 1, 2, 2],
  [1, 0, 2, 1],
]

/** `rows` holds each pixel's samples. */
export function png(
  rows,
  { depth = 8, colour = 0, interlaced = false, chunks = {}, size = [rows[0].length, rows.length] } = {},
) {
  const lines = (interlaced ? ADAM7 : [[0, 0, 1, 1]])
    .flatMap(([top, left, down, across]) =>
      rows.filter((_, y) => y % down === top).map((row) => row.filter((_, x) => x % across === left)),
    )
    .filter((line) => line.length > 0)
    .map((line) => {
      const bits = line
        .flat()
        .map((sample) => sample.toString(2).padStart(depth, '0'))
        .join('')
      return Buffer.of(0, ...bits.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, '0'), 2)))
    })
  const header = Buffer.of(0, 0, 0, 0, 0, 0, 0, 0, depth, colour, 0, 0, +interlaced)
  size.forEach((length, i) => header.writeUInt32BE(length, 4 * i))
  const extras = Object.entries(chunks).map(([type, bytes]) => chunk(type, Buffer.from(bytes)))
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', header),
    ...extras,
    chunk('IDAT', deflateSync(Buffer.concat(lines))),
    chunk('IEND', Buffer.of()),
  ])
}
