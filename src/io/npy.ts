// NumPy's .npy format, versions 1 to 3, as numpy.lib.format documents it.
import { invalid } from '../measures/errors.js'
import { checkCells } from '../measures/support.js'
import { productOf, tabulate } from '../measures/vectors.js'
import { describeShape, type NdArray, type ReadOptions } from './array.js'

const MAGIC = [0x93, ...new TextEncoder().encode('NUMPY')]

export const isNpy = (bytes: Uint8Array): boolean => MAGIC.every((byte, i) => bytes[i] === byte)

type Reader = (view: DataView, offset: number, littleEndian: boolean) => number

function halfFloat(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024]
  const size =
    exponent === 31
      ? fraction
        ? NaN
        : Infinity
      : exponent
        ? (1 + fraction) * 2 ** (exponent - 15)
        : fraction * 2 ** -14
  return bits >> 15 ? -size : size
}

/** `longdouble`. On x86 it is an 80-bit float with padding; elsewhere it is IEEE's binary128, with the same dtype. */
const longDouble =
  (isQuad: boolean, width: number): Reader =>
  (view, offset, little) => {
    const at = (position: number, size: number) => offset + (little ? position : width - position - size)
    const top = view.getUint16(at(isQuad ? 14 : 8, 2), little)
    const bits = Number(view.getBigUint64(at(isQuad ? 6 : 0, 8), little))
    const exponent = top & 0x7fff
    const size = exponent === 0 ? 0 : (isQuad ? 1 + bits / 2 ** 64 : bits / 2 ** 63) * 2 ** (exponent - 16_383)
    return top >> 15 ? -size : size
  }

/** An x86 long double spells its leading 1 out, so it has that bit exactly where it has an exponent. */
function isQuadPrecision(view: DataView, count: number, little: boolean): boolean {
  for (let i = 0; i < count; i++) {
    const exponent = view.getUint16(16 * i + (little ? 8 : 6), little) & 0x7fff
    const leadingBit = view.getUint8(16 * i + (little ? 7 : 8)) >> 7
    if ((exponent !== 0) !== (leadingBit === 1)) return true
  }
  // Whole numbers in binary128 have zeros where x86 has its value, and so pass the test above.
  const field = (i: number, position: number) => view.getUint16(16 * i + (little ? position : 14 - position), little)
  const cells = Array.from({ length: count }, (_, i) => i)
  return cells.every((i) => field(i, 8) === 0) && cells.some((i) => field(i, 14) !== 0)
}

const READERS: Readonly<Record<string, Reader | undefined>> = {
  b1: (view, offset) => +(view.getUint8(offset) !== 0),
  i1: (view, offset) => view.getInt8(offset),
  u1: (view, offset) => view.getUint8(offset),
  i2: (view, offset, little) => view.getInt16(offset, little),
  u2: (view, offset, little) => view.getUint16(offset, little),
  i4: (view, offset, little) => view.getInt32(offset, little),
  u4: (view, offset, little) => view.getUint32(offset, little),
  i8: (view, offset, little) => Number(view.getBigInt64(offset, little)),
  u8: (view, offset, little) => Number(view.getBigUint64(offset, little)),
  f2: (view, offset, little) => halfFloat(view.getUint16(offset, little)),
  f4: (view, offset, little) => view.getFloat32(offset, little),
  f8: (view, offset, little) => view.getFloat64(offset, little),
  f12: longDouble(false, 12),
  f16: longDouble(false, 16),
}

function parseHeader(bytes: Uint8Array) {
  if (bytes.length < 12 || !isNpy(bytes)) invalid('it does not start like a .npy file; save it with numpy.save')
  const version = bytes[6]
  if (version < 1 || version > 3) invalid(`it has .npy format version ${version}; versions 1 to 3 can be read`)
  const view = new DataView(bytes.buffer, bytes.byteOffset)
  const [start, length] = version === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)]
  if (start + length > bytes.length) invalid('it ends inside its header; the file is cut short')
  const header = new TextDecoder().decode(bytes.subarray(start, start + Math.min(length, 65_536)))
  const dtype = /['"]descr['"]\s*:\s*(?:['"]([<>|=]?)([^'"]*)['"]|\[)/.exec(header)
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(header)
  const shape = /['"]shape['"]\s*:\s*\(([\d,L\s]*)\)/.exec(header)
  if (!dtype || !order || !shape) invalid('its header lacks descr, fortran_order or shape; the file is damaged')
  return {
    dtype: dtype[2] ?? 'record',
    littleEndian: dtype[1] !== '>',
    fortranOrder: order[1] === 'True',
    shape: (shape[1].match(/\d+/g) ?? []).map(Number),
    dataStart: start + length,
  }
}

/** Where a Fortran-ordered file keeps the cell with this number. */
function fortranPosition(shape: readonly number[], cell: number): number {
  let position = 0
  for (let axis = shape.length - 1, rest = cell; axis >= 0; rest = Math.floor(rest / shape[axis--])) {
    position = position * shape[axis] + (rest % shape[axis])
  }
  return position
}

/** The numbers of a known `dtype`, with the last axis fastest. */
export function unpacked(bytes: Uint8Array, layout: ReturnType<typeof parseHeader>): Float64Array {
  const { dtype, littleEndian, fortranOrder, shape, dataStart } = layout
  const [count, width] = [productOf(shape), Number(dtype.slice(1))]
  const view = new DataView(bytes.buffer, bytes.byteOffset + dataStart)
  const read =
    dtype === 'f16' && isQuadPrecision(view, count, littleEndian) ? longDouble(true, 16) : (READERS[dtype] as Reader)
  return tabulate(count, (cell) =>
    read(view, width * (fortranOrder ? fortranPosition(shape, cell) : cell), littleEndian),
  )
}

/** It needs only the file's first bytes. */
export function npyHeader(bytes: Uint8Array, { admit }: ReadOptions): ReturnType<typeof parseHeader> {
  const header = parseHeader(bytes)
  const { dtype, shape } = header
  if (!Object.hasOwn(READERS, dtype))
    invalid(`its dtype is ${dtype}; save real numbers or booleans, for example with array.astype(float)`)
  if (shape.length === 0 || !(productOf(shape) > 0))
    invalid(`its shape is (${shape.join(', ')}), so it holds no array of masses`)
  checkCells(`its shape ${describeShape(shape)}`, productOf(shape))
  admit?.(shape)
  return header
}

export function decodeNpy(bytes: Uint8Array, options: ReadOptions = {}): NdArray {
  const header = npyHeader(bytes, options)
  const { dtype, shape, dataStart } = header
  const rest = bytes.length - dataStart - productOf(shape) * Number(dtype.slice(1))
  if (rest < 0) invalid(`it is ${-rest} bytes short of its shape ${describeShape(shape)}; the file is cut short`)
  if (rest > 0 && isNpy(bytes.subarray(-rest)))
    invalid(`it has ${rest} bytes after its array, which hold another; save one array a file`)
  return { shape, values: unpacked(bytes, header) }
}

export function encodeNpy({ shape, values }: NdArray): Uint8Array {
  const fields = `{'descr': '<f8', 'fortran_order': False, 'shape': (${shape.join(', ')}${shape.length === 1 ? ',' : ''}), }`
  const dataStart = Math.ceil((fields.length + 11) / 64) * 64
  const bytes = new Uint8Array(dataStart + 8 * values.length)
  const view = new DataView(bytes.buffer)
  bytes.set([...MAGIC, 1, 0])
  view.setUint16(8, dataStart - 10, true)
  bytes.set(new TextEncoder().encode(`${fields.padEnd(dataStart - 11)}\n`), 10)
  values.forEach((value, i) => view.setFloat64(dataStart + 8 * i, value, true))
  return bytes
}
