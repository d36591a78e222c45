// Files to layers: one measure's worth of numbers each.
import { describeShape, type Contents, type NdArray } from '../../io/array.js'
import { asNumbers, filesIn, nameOf, readFile, STDIN } from '../../io/arrays.js'
import { wasm } from '../../executors/wasm/wasm.js'
import { invalid, refuse } from '../../measures/errors.js'
import { productOf, tabulate } from '../../measures/vectors.js'
import type { Pixels } from '../../pictures/pixels.js'
import type { InputFlags } from '../flags.js'
import type { Terminal } from '../terminal.js'
import type { Account } from './account.js'

export interface Layer extends NdArray {
  readonly name: string
}

export interface FileRead<L extends Layer = Layer> extends Account {
  readonly layers: readonly L[]
}

export interface ReadFlags extends InputFlags {
  readonly executor?: string
  readonly method?: unknown
  readonly size?: unknown
}

/** The fewest numbers that any entropic solve holds for each cell. */
const LEAST_NUMBERS = 14

/** Refuses from its header an array that no solve could hold. */
const admitting =
  ({ stack, size, executor, method }: ReadFlags, numbers: number) =>
  (shape: readonly number[]) => {
    const own = shape.slice(stack ? 1 : 0).slice(-3)
    const most = Math.floor(wasm.capacity / numbers)
    if (productOf(own) > most && size === undefined && executor === 'wasm' && method !== 'exact')
      refuse(
        'TooLarge',
        `it has ${describeShape(own)} cells, and the solver's 4 GiB hold at most ${most}, or ${Math.floor(Math.cbrt(most))}³, ` +
          'even if most are empty; use fewer cells, as average and barycenter do with --size',
      )
  }

/** Each path, with a folder's files in its place. */
export function expanded(terminal: Terminal, paths: readonly string[], notes: string[]): string[] {
  if (paths.filter((path) => path === STDIN).length > 1) invalid('standard input can be read only once; give - once')
  terminal.status('reading')
  return paths.flatMap((path) => {
    const { files, others } = filesIn(path)
    if (others.length > 0)
      notes.push(
        `${path}: ${others.length} of its entries are no pictures, arrays or tables, such as ${others[0]}, and are left out`,
      )
    return files
  })
}

export function split(name: string, contents: Contents, by: 'rows' | 'columns'): Layer[] {
  const { shape, values, axes, affine, names, labels, arrays } = contents
  if (by === 'columns') {
    const [height, width] = shape
    return Array.from({ length: width }, (_, k) => ({
      name: width === 1 ? name : `${name}[${names?.[k] || k}]`,
      shape: [height],
      values: width === 1 ? values : tabulate(height, (i) => values[i * width + k]),
      axes: axes?.slice(0, 1),
      labels,
    }))
  }
  const size = productOf(shape.slice(1))
  return Array.from({ length: shape[0] }, (_, k) => ({
    name: `${name}[${(labels ?? arrays)?.[k] ?? k}]`,
    shape: shape.slice(1),
    values: values.subarray(k * size, (k + 1) * size),
    axes: axes?.slice(1),
    affine,
  }))
}

function layersOf(
  name: string,
  contents: ReturnType<typeof asNumbers>,
  { stack, byColumn }: InputFlags,
  stackFlag: string,
): Layer[] {
  const { shape, values, kind, arrays, lists, axes, affine, labels } = contents
  if (byColumn && (shape.length !== 2 || kind === 'image'))
    invalid(
      `--by-column needs rows and columns, but ${name} is ${kind === 'image' ? 'an image' : describeShape(shape)}`,
    )
  const by = byColumn ? 'columns' : (lists ?? (stack ? 'rows' : undefined))
  if (by && (shape.length < 2 || kind === 'image'))
    invalid(
      `${stackFlag} needs a first axis that lists measures, but ${name} is one ${kind === 'image' ? 'image' : `list of ${shape[0]}`}`,
    )
  if (by) return split(name, contents, by)
  if (arrays)
    invalid(
      `${name} holds ${arrays.length} arrays (${arrays.join(', ')}); add ${stackFlag} to take each as a measure, or save one a file`,
    )
  // A table of one row or one column is a list.
  if (kind === 'table' && shape.includes(1))
    return split(name, contents, shape[1] === 1 ? 'columns' : 'rows').map((layer) => ({ ...layer, name }))
  return [{ name, shape, values, axes, affine, labels }]
}

/** Turns NaN to 0 if that is asked for. Gives how many there were. */
function zeroMissing({ values }: Contents, { missingAsZero }: InputFlags): number {
  let count = 0
  for (let i = 0; missingAsZero && i < values.length; i++)
    if (Number.isNaN(values[i])) [values[i], count] = [0, count + 1]
  return count
}

export interface Reading<L> {
  /** The flag that says that a file lists measures. */
  readonly stackFlag?: string
  /** For each cell, the fewest numbers that the solve will hold. */
  readonly numbers?: number
  /** What to make of a picture, if not its brightness. */
  readonly picture?: (name: string, pixels: Pixels) => L
}

export async function readFiles<L extends Layer = never>(
  terminal: Terminal,
  files: readonly string[],
  flags: ReadFlags,
  { stackFlag = '--stack', numbers = LEAST_NUMBERS, picture }: Reading<L> = {},
): Promise<FileRead<L | Layer>[]> {
  const reads = []
  for (const [i, file] of files.entries()) {
    const name = nameOf(file)
    terminal.status(files.length > 2 ? `reading file ${i + 1} of ${files.length}` : `reading ${name}`)
    const decoded = await readFile(file, { ...flags, admit: admitting(flags, numbers) }, terminal.stdin)
    if (picture && 'pixels' in decoded && !flags.stack && !flags.byColumn) {
      const reading = [`${decoded.format} of ${decoded.pixels.height}×${decoded.pixels.width}`]
      reads.push({ name, reading, notes: [], layers: [picture(name, decoded.pixels)] })
      continue
    }
    const contents = asNumbers(decoded, flags)
    const zeroed = zeroMissing(contents, flags)
    const layers = layersOf(name, contents, flags, stackFlag)
    const [{ shape }] = layers
    const each = `${describeShape(shape)} ${shape.length === 1 ? 'bins' : 'cells'}`
    const what = `${contents.format} of ${layers.length > 1 ? `${layers.length} measures of ` : ''}${each}`
    const reading = [what, ...(contents.reading ?? []), ...(zeroed > 0 ? ['NaN taken as 0'] : [])]
    reads.push({ name, reading, notes: contents.notes ?? [], layers })
  }
  return reads
}
