import { regularGrid, unwrap } from 'debiased-sinkhorn'
import { readArray } from '../dist/io/arrays.js'
import { measureOf } from './shapes.js'

/** A file's square images, as measures on the unit square. */
export async function readStack(file) {
  const { shape, values } = await readArray(file, {})
  if (shape.length !== 3 || shape[1] !== shape[2])
    throw new Error(`${file} is ${shape.join('×')}, not a stack of square images`)
  const support = unwrap(regularGrid(shape.slice(1)))
  const size = shape[1] * shape[2]
  return Array.from({ length: shape[0] }, (_, k) => measureOf(support, values.subarray(k * size, (k + 1) * size)))
}
