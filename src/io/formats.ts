// A file is read by what it holds, and written by how its name ends.
import { gunzipSync, gzipSync, constants } from 'node:zlib'
import { invalid, refuse } from '../measures/errors.js'
import type { Contents, NdArray, Picture, ReadOptions } from './array.js'
import { encodingOf } from './encoding.js'
import { decodeJpeg } from './jpeg.js'
import { decodeAs } from './library-errors.js'
import { checkNifti, decodeNifti, encodeNifti, niftiHeader } from './nifti.js'
import { decodeNpy, encodeNpy, isNpy, npyHeader } from './npy.js'
import { decodeNpz, membersOf } from './npz.js'
import { decodePng, encodePng } from './png.js'
import { decodeTable } from './tables/read.js'
import { formatTable } from './tables/write.js'
import { decodeXlsx } from './tables/xlsx.js'
import { decodeTiff } from './tiff.js'

export type Kind = 'array' | 'image' | 'table'

export type Decoded = (Contents | Picture) & { readonly kind: Kind; readonly format: string }

interface Reader {
  readonly format: string
  readonly kind: Kind
  /** Refuses what it can from the first bytes alone. */
  readonly header?: (head: Uint8Array, options: ReadOptions) => unknown
  decode(bytes: Uint8Array, options: ReadOptions): Contents | Picture | Promise<Contents | Picture>
}

export const MAX_BYTES: Readonly<Record<Kind, number>> = { array: 2 ** 30 + 4096, image: 2 ** 29, table: 2 ** 28 }

/** Enough to tell the format, and for any header. */
export const HEAD_BYTES = 2 ** 17

/** Of the files in a folder that are read. */
export const EXTENSIONS = /\.(npy|npz|png|jpe?g|tiff?|nii|xlsx|csv|tsv|txt|dat)(\.gz)?$/i

const startOf = (bytes: Uint8Array, from = 0) => Buffer.from(bytes.subarray(from, from + 16)).toString('latin1')

const hasMark = (bytes: Uint8Array, ...marks: string[]) => marks.some((mark) => startOf(bytes).startsWith(mark))

const STRANGERS: readonly (readonly [mark: RegExp, advice: string])[] = [
  [/^GIF8[79]a/, 'a GIF; save it as PNG'],
  [/^RIFF[^]{4}WEBP|^[^]{4}ftyp/, 'a WebP, HEIC or AVIF picture, or a film; save it as PNG or JPEG'],
  [/^%PDF/, 'a PDF; save the picture as PNG'],
  [/^\xd0\xcf/, 'an old or locked Office file; save it as .xlsx or CSV'],
  [/^\x89HDF|^MATLAB /, 'an HDF5 or MATLAB file; save the array as .npy or CSV'],
]

function readerOf(head: Uint8Array): Reader {
  if (head.length === 0) invalid('it is empty')
  if (isNpy(head)) return { format: '.npy', kind: 'array', header: npyHeader, decode: decodeNpy }
  if (hasMark(head, '\x89PNG')) return { format: 'PNG', kind: 'image', decode: decodePng }
  if (hasMark(head, '\xff\xd8\xff')) return { format: 'JPEG', kind: 'image', decode: decodeJpeg }
  if (hasMark(head, 'II*\0', 'MM\0*', 'II+\0', 'MM\0+')) return { format: 'TIFF', kind: 'array', decode: decodeTiff }
  if (hasMark(head, 'PK\x03\x04', 'PK\x05\x06')) return { format: '.npz', kind: 'array', decode: decodeNpz }
  if (startOf(head, 344).startsWith('n+1\0') || startOf(head, 4).startsWith('n+2\0'))
    return { format: 'NIfTI', kind: 'array', header: niftiHeader, decode: decodeNifti }
  const stranger = STRANGERS.find(([mark]) => mark.test(startOf(head)))
  if (stranger) invalid(`it is ${stranger[1]}`)
  if (new TextDecoder(encodingOf(head)).decode(head).includes('\0'))
    invalid('it is not text, nor any of PNG, JPEG, TIFF, NIfTI, .npy, .npz and .xlsx')
  return { format: 'text', kind: 'table', decode: decodeTable }
}

const XLSX: Reader = { format: '.xlsx', kind: 'table', decode: decodeXlsx }

const isGzip = (bytes: Uint8Array) => hasMark(bytes, '\x1f\x8b')

/** The most bytes that a file which starts so may have. It refuses one whose header is enough to. */
export async function limitFor(head: Uint8Array, options: ReadOptions): Promise<number> {
  const partly = { finishFlush: constants.Z_SYNC_FLUSH }
  const start = isGzip(head) ? decodeAs('gzip', () => gunzipSync(head.subarray(0, 2 ** 12), partly)) : head
  const { kind, header } = readerOf(start.subarray(0, HEAD_BYTES))
  await header?.(start, options)
  return MAX_BYTES[kind]
}

export async function decode(given: Uint8Array, options: ReadOptions): Promise<Decoded> {
  const limit = await limitFor(given.subarray(0, HEAD_BYTES), options)
  if (given.length > limit) refuse('TooLarge', `it has ${given.length} bytes; the limit for its format is ${limit}`)
  const bytes = isGzip(given) ? decodeAs('gzip', () => gunzipSync(given, { maxOutputLength: limit })) : given
  const found = readerOf(bytes.subarray(0, HEAD_BYTES))
  const isWorkbook =
    found.format === '.npz' && membersOf(bytes, 'a zip file', limit).some((name) => name.startsWith('xl/'))
  if (isWorkbook) membersOf(bytes, '.xlsx', MAX_BYTES.table)
  const { format, kind, decode } = isWorkbook ? XLSX : found
  const contents = await decode(bytes, options)
  return { ...contents, format, kind: 'pixels' in contents ? 'image' : kind }
}

export interface Writer {
  readonly kind: Kind
  /** Refuses, before any work is done, a grid that it cannot hold. */
  readonly check?: typeof checkNifti
  encode(array: NdArray): Uint8Array | string | Promise<Uint8Array>
}

const table = (separator: string): Writer => ({ kind: 'table', encode: (array) => formatTable(array, separator) })

const WRITERS = new Map<string, Writer>([
  ['.npy', { kind: 'array', encode: encodeNpy }],
  ['.nii', { kind: 'array', check: checkNifti, encode: encodeNifti }],
  ['.nii.gz', { kind: 'array', check: checkNifti, encode: async (array) => gzipSync(await encodeNifti(array)) }],
  ['.png', { kind: 'image', encode: encodePng }],
  ['.csv', table(',')],
  ['.tsv', table('\t')],
  ['.txt', table(' ')],
  ['.dat', table(' ')],
])

/** The extension picks the format, in any case. `others` are those that the caller has seen to itself. */
export const writerOf = (path: string, others: readonly string[] = []): Writer =>
  [...WRITERS].find(([extension]) => path.toLowerCase().endsWith(extension))?.[1] ??
  invalid(`its name must end in one of ${[...WRITERS.keys(), ...others].join(', ')}, which picks the format`)
