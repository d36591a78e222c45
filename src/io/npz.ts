import { unzipSync } from 'fflate'
import { invalid, refuse } from '../measures/errors.js'
import { MAX_CELLS } from '../measures/support.js'
import { describeShape, type Contents } from './array.js'
import { decodeAs } from './library-errors.js'
import { decodeNpy } from './npy.js'
import { stacked } from './strip.js'

/** One array as it is; several of one shape stacked along a new first axis, in the order in which they were saved. */
export function decodeNpz(bytes: Uint8Array): Contents {
  const names: string[] = []
  let claimed = 0
  const survey = ({ name, originalSize }: { name: string; originalSize: number }) => {
    names.push(name)
    claimed += originalSize
    return false
  }
  decodeAs('.npz', () => unzipSync(bytes, { filter: survey }))
  if (claimed > 8 * MAX_CELLS) refuse('TooLarge', `it unpacks to ${claimed} bytes; the limit is ${8 * MAX_CELLS}`)
  if (names.length === 0) invalid('it holds no array')

  const members = decodeAs('.npz', () => unzipSync(bytes))
  const arrays = names.map((name) => decodeNpy(members[name]))
  const shapes = arrays.map(({ shape }) => describeShape(shape))
  if (shapes.some((shape) => shape !== shapes[0])) {
    invalid(
      `it holds arrays of different shapes (${names.map((name, i) => `${name}: ${shapes[i]}`).join(', ')}); save the masses alone`,
    )
  }
  return arrays.length === 1 ? arrays[0] : { ...stacked(arrays), arrays: names }
}
