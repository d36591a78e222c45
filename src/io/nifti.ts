// NIfTI-1 and NIfTI-2 volumes in one file. The array's axes are the file's i, j and k, as in nibabel.
import { invalid } from '../measures/errors.js'
import { checkCells } from '../measures/support.js'
import { productOf, tabulate } from '../measures/vectors.js'
import { describeShape, type Contents, type NdArray, type ReadOptions } from './array.js'
import { decodeAs } from './library-errors.js'
import { unpacked } from './npy.js'
import { isEven } from './tables/patterns.js'

const DTYPES: Readonly<Record<number, string | undefined>> = {
  2: 'u1',
  4: 'i2',
  8: 'i4',
  16: 'f4',
  64: 'f8',
  256: 'i1',
  512: 'u2',
  768: 'u4',
  1024: 'i8',
  1280: 'u8',
}
/** In millimetres, by the low bits of `xyzt_units`. */
const UNITS = [1, 1000, 1, 0.001]
const [FLOAT64, MILLIMETRES, ALIGNED, DATA_START, MOST_VOXELS] = [64, 2, 2, 352, 32_767]

/** The format's 32-bit floats, as the short decimals that they stand for. */
const tidy = (value: number) => Number(value.toPrecision(7))

/** It needs only the file's first bytes. */
export async function niftiHeader(bytes: Uint8Array, { admit }: ReadOptions) {
  const { readHeader } = await import('nifti-reader-js')
  // Without the flag for extensions, which are of no use here.
  const start = new Uint8Array(544)
  start.set(bytes.subarray(0, bytes[4] === 0x6e ? 540 : 348))
  const header = decodeAs('NIfTI', () => readHeader(start.buffer))
  const lengths = header.dims.slice(1, 1 + header.dims[0])
  if (!(lengths.length > 0 && lengths.every((length) => length > 0)))
    invalid(`its shape is (${lengths.join(', ')}), so it holds no volume`)
  const [space, volumes] = [lengths.slice(0, 3), productOf(lengths.slice(3))]
  const dtype =
    DTYPES[header.datatypeCode] ?? invalid(`its data type has the code ${header.datatypeCode}; save real numbers`)
  checkCells(`its shape ${describeShape(lengths)}`, productOf(lengths))
  admit?.(volumes > 1 ? [volumes, ...space] : space)
  return { header, space, volumes, dtype }
}

export async function decodeNifti(bytes: Uint8Array, options: ReadOptions): Promise<Contents> {
  const { header, space, volumes, dtype } = await niftiHeader(bytes, options)
  const [size, width, start] = [
    productOf(space),
    Number(dtype[1]),
    Math.max(Math.floor(header.vox_offset) || 0, DATA_START),
  ]
  const missing = start + volumes * size * width - bytes.length
  if (missing > 0) invalid(`it is ${missing} bytes short of its shape; the file is cut short`)
  const [slope, offset] = header.scl_slope ? [header.scl_slope, header.scl_inter || 0] : [1, 0]
  const values = new Float64Array(volumes * size)
  for (let v = 0; v < volumes; v++) {
    const layout = {
      dtype,
      littleEndian: header.littleEndian,
      fortranOrder: true,
      shape: space,
      dataStart: start + v * size * width,
    }
    values.set(
      unpacked(bytes, layout).map((value) => slope * value + offset),
      v * size,
    )
  }

  const unit = UNITS[header.xyzt_units & 3]
  const isPlaced = header.qform_code > 0 || header.sform_code > 0
  const affine = header.affine.slice(0, 3).map((row) => row.map((entry) => unit * tidy(entry)))
  const isAligned =
    isPlaced && affine.every((row, i) => space.every((_, j) => i === j || Math.abs(row[j]) <= 1e-4 * Math.abs(row[i])))
  const steps = space.map((_, a) => (isAligned ? affine[a][a] : unit * Math.abs(tidy(header.pixDims[a + 1]))) || 1)
  const origins = space.map((_, a) => (isAligned ? affine[a][3] : 0))
  if (![...steps, ...origins].every(Number.isFinite))
    invalid('its voxel sizes or its origin are not numbers; the header is damaged')
  const axes = space.map((length, a) => ({
    name: 'xyz'[a],
    positions: tabulate(length, (i) => origins[a] + i * steps[a]),
  }))
  return {
    values,
    ...(volumes > 1
      ? { shape: [volumes, ...space], axes: [undefined, ...axes], lists: 'rows' }
      : { shape: space, axes }),
    affine: isPlaced && !isAligned ? affine : undefined,
    reading: [
      `voxels of ${describeShape(steps.map(Math.abs))} mm`,
      ...(isPlaced && !isAligned ? ['along its own axes, which are turned'] : []),
    ],
  }
}

/** Refuses a grid that the format cannot describe. */
export function checkNifti({ shape, axes = [] }: Omit<NdArray, 'values'>): void {
  if (shape.length > 3 || Math.max(...shape) > MOST_VOXELS)
    invalid(
      `NIfTI holds three axes of up to ${MOST_VOXELS} voxels, and the result is ${describeShape(shape)}; write a .npy file`,
    )
  if (axes.some((axis) => axis && axis.positions.length > 2 && !isEven(axis.positions)))
    invalid('NIfTI needs evenly spaced positions; write a table or a .npy file')
}

/** Float64, with voxels of 1 where it has no positions. A first axis without any, before others with, lists volumes. */
export async function encodeNifti({ shape, values, axes = [], affine }: NdArray): Promise<Uint8Array> {
  const { NIFTI1 } = await import('nifti-reader-js')
  const isList = shape.length > 3 || (axes.length > 0 && !axes[0])
  const [space, places] = [shape.slice(+isList), axes.slice(+isList)]
  const [origins, steps] = [0, 1].map((i) =>
    [0, 1, 2].map((a) => places[a]?.positions[i] ?? (places[a]?.positions[0] ?? 0) + i),
  )
  steps.forEach((second, a) => (steps[a] = second - origins[a]))
  const lengths = isList ? [...space, 1, 1].slice(0, 3).concat(shape[0]) : space
  const header = Object.assign(new NIFTI1(), {
    littleEndian: true,
    dims: [lengths.length, ...lengths, 1, 1, 1, 1, 1, 1],
    pixDims: [1, ...steps.map(Math.abs), 1, 1, 1, 1],
    datatypeCode: FLOAT64,
    numBitsPerVoxel: 64,
    vox_offset: DATA_START,
    scl_slope: 1,
    xyzt_units: MILLIMETRES,
    sform_code: ALIGNED,
    affine: affine ?? steps.map((step, i) => [0, 1, 2].map((j) => (i === j ? step : 0)).concat(origins[i])),
    magic: 'n+1',
  })
  const bytes = new Uint8Array(DATA_START + 8 * values.length)
  bytes.set(new Uint8Array(header.toArrayBuffer()))
  const [view, [xs, ys = 1, zs = 1]] = [new DataView(bytes.buffer, DATA_START), space]
  const size = xs * ys * zs
  values.forEach((value, cell) => {
    const [k, j, i] = [cell % zs, Math.floor(cell / zs) % ys, Math.floor(cell / (zs * ys)) % xs]
    view.setFloat64(8 * (cell - (cell % size) + (k * ys + j) * xs + i), value, true)
  })
  return bytes
}
