// Writes files byte by byte from the formats' specifications, so that no reader is tested against its own writer.
import { deflateSync } from 'node:zlib'
import { zipSync } from 'fflate'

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

/** Uncompressed and little-endian. A page is { width, data, tags }, with a typed array of samples. */
export function tiff(pages) {
  let file = Buffer.from('49492a0000000000', 'hex')
  let link = 4
  for (const { width, data, samples = 1, tags = {} } of pages) {
    const height = data.length / width / samples
    const format = data instanceof Float32Array ? 3 : 1
    const fields = {
      256: width,
      257: height,
      258: 8 * data.BYTES_PER_ELEMENT,
      259: 1,
      262: samples > 1 ? 2 : 1,
      273: file.length,
      277: samples,
      278: height,
      279: data.byteLength,
      339: format,
      ...tags,
    }
    const directory = Buffer.alloc(6 + 12 * Object.keys(fields).length)
    directory.writeUInt16LE(Object.keys(fields).length)
    Object.entries(fields).forEach(([tag, value], i) => {
      const repeats = ['258', '339'].includes(tag) ? samples : 1
      // A list of three does not fit in the entry, but as bytes it does.
      directory.writeUInt16LE(Number(tag), 2 + 12 * i)
      directory.writeUInt16LE(repeats > 1 ? 1 : 3, 4 + 12 * i)
      directory.writeUInt32LE(repeats, 6 + 12 * i)
      directory.writeUInt32LE(repeats > 1 ? value * 0x10101 : value, 10 + 12 * i)
    })
    file = Buffer.concat([file, Buffer.from(data.buffer), directory])
    file.writeUInt32LE(file.length - directory.length, link)
    link = file.length - 4
  }
  return file
}

/** NIfTI-1 of 16-bit integers, the first axis fastest. */
export function nifti(shape, stored, { steps = [1, 1, 1], affine = undefined, slope = 0 } = {}) {
  const header = Buffer.alloc(352)
  header.writeInt32LE(348)
  ;[shape.length, ...shape].forEach((length, i) => header.writeInt16LE(length, 40 + 2 * i))
  header.writeInt16LE(4, 70)
  header.writeInt16LE(16, 72)
  ;[1, ...steps].forEach((step, i) => header.writeFloatLE(step, 76 + 4 * i))
  header.writeFloatLE(352, 108)
  header.writeFloatLE(slope, 112)
  header.writeInt16LE(affine ? 1 : 0, 254)
  affine?.flat().forEach((entry, i) => header.writeFloatLE(entry, 280 + 4 * i))
  header.write('n+1', 344)
  return Buffer.concat([header, Buffer.from(Int16Array.from(stored).buffer)])
}

/** From rows of cells by the name of each sheet. `null` is an empty cell. */
export function xlsx(sheets) {
  const [names, main] = [Object.keys(sheets), 'http://schemas.openxmlformats.org']
  const cell = (value, j, i) => {
    const place = `r="${String.fromCharCode(65 + j)}${i + 1}"`
    if (value === null) return ''
    return typeof value === 'number'
      ? `<c ${place}><v>${value}</v></c>`
      : `<c ${place} t="inlineStr"><is><t>${value}</t></is></c>`
  }
  const rows = (name) =>
    sheets[name]
      .map((row, i) => `<row r="${i + 1}">${row.map((value, j) => cell(value, j, i)).join('')}</row>`)
      .join('')
  const each = (part) => names.map((name, k) => part(name, k + 1)).join('')
  const parts = {
    'xl/workbook.xml': `<workbook xmlns="${main}/spreadsheetml/2006/main" xmlns:r="${main}/officeDocument/2006/relationships"><sheets>${each((name, k) => `<sheet name="${name}" sheetId="${k}" r:id="rId${k}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships xmlns="${main}/package/2006/relationships">${each((_, k) => `<Relationship Id="rId${k}" Type="${main}/officeDocument/2006/relationships/worksheet" Target="worksheets/sheet${k}.xml"/>`)}</Relationships>`,
    ...Object.fromEntries(
      names.map((name, k) => [
        `xl/worksheets/sheet${k + 1}.xml`,
        `<worksheet xmlns="${main}/spreadsheetml/2006/main"><sheetData>${rows(name)}</sheetData></worksheet>`,
      ]),
    ),
  }
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, Buffer.from(text)])), { level: 0 }),
  )
}
