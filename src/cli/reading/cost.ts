import { describeShape } from '../../io/array.js'
import { nameOf, readArray } from '../../io/arrays.js'
import { invalid } from '../../measures/errors.js'
import type { InputFlags, SolveFlags } from '../flags.js'
import type { Terminal } from '../terminal.js'
import type { Account } from './account.js'

export type Matrix = readonly Float64Array[]

/** The flags that say how to read the measures do not apply to it. */
export async function readCost(
  terminal: Terminal,
  flags: InputFlags & Pick<SolveFlags, 'power'>,
): Promise<{ matrix?: Matrix; accounts: Account[] }> {
  if (flags.cost === undefined) return { accounts: [] }
  const conflicting = (['power', 'extents', 'points'] as const).find((flag) => flags[flag] !== undefined)
  if (conflicting) invalid(`--cost takes the place of distances; leave --${conflicting} out`)
  const name = nameOf(flags.cost)
  terminal.status(`reading ${name}`)
  const {
    shape,
    values,
    kind,
    format,
    reading = [],
  } = await readArray(flags.cost, { isCost: true, comma: flags.comma }, terminal.stdin)
  if (shape.length !== 2 || kind === 'image')
    invalid(`${name}: --cost needs a matrix, but it is ${kind === 'image' ? 'an image' : describeShape(shape)}`)
  const [rows, columns] = shape
  return {
    matrix: Array.from({ length: rows }, (_, i) => values.subarray(i * columns, (i + 1) * columns)),
    accounts: [{ name, reading: [`${format} of ${describeShape(shape)} costs`, ...reading], notes: [] }],
  }
}
