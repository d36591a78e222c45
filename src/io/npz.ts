import { unzipSync } from 'fflate'
import { invalid, refuse } from '../measures/errors.js'
import { MAX_CELLS } from '../measures/support.js'
import { describeShape, type Contents, type ReadOptions } from './array.js'
import { decodeAs } from './library-errors.js'
import { decodeNpy } from './npy.js'
import { stacked } from './strip.js'

/** The names of a zip file's members. It refuses one that unpacks to more than the limit. */
export function membersOf(bytes: Uint8Array, format: string, limit: number): string[] {
  const names: string[] = []
  let claimed = 0
  const survey = ({ name, originalSize }: { name: string; originalSize: number }) => {
    names.push(name)
    claimed += originalSize
    return false
  }
  decodeAs(format, () => unzipSync(bytes, { filter: survey }))
  if (claimed > limit) refuse('TooLarge', `it unpacks to ${claimed} bytes; the limit is ${limit}`)
  return names
}

/** One array as it is; several of one shape stacked along a new first axis, in the order in which they were saved. */
export function decodeNpz(bytes: Uint8Array, options: ReadOptions = {}): Contents {
  const names = membersOf(bytes, '.npz', 8 * MAX_CELLS)
  if (names.length === 0) invalid('it holds no array')
  // With several, no member's first axis lists measures.
  const admit = (shape: readonly number[]) => options.admit?.(names.length > 1 ? [names.length, ...shape] : shape)
  const members = decodeAs('.npz', () => unzipSync(bytes))
  const arrays = names.map((name) => decodeNpy(members[name], { admit }))
  const shapes = arrays.map(({ shape }) => describeShape(shape))
  if (shapes.some((shape) => shape !== shapes[0])) {
    invalid(
      `it holds arrays of different shapes (${names.map((name, i) => `${name}: ${shapes[i]}`).join(', ')}); save the masses alone`,
    )
  }
  return arrays.length === 1 ? arrays[0] : { ...stacked(arrays), arrays: names }
}
