// Arrays from files, folders and standard input, and to files.
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { invalid, refuse } from '../measures/errors.js'
import type { Contents, NdArray, ReadOptions } from './array.js'
import { brightnessOf } from './brightness.js'
import { about, checkWritable, onDisk, readBytes, readHead, writeWhole } from './files.js'
import { decode, EXTENSIONS, HEAD_BYTES, limitFor, MAX_BYTES, writerOf, type Decoded, type Kind } from './formats.js'

/** The name that stands for standard input. */
export const STDIN = '-'

const inOrder = new Intl.Collator('en', { numeric: true }).compare

/** The path itself; or for a folder the files in it that can be read, in the order of their numbers, and the others. */
export const filesIn = (path: string): { files: string[]; others: string[] } =>
  about(path, () => {
    if (path === STDIN || !onDisk('read', () => statSync(path)).isDirectory()) return { files: [path], others: [] }
    // Those with a dot are hidden, and those with ~$ are Office's locks.
    const names = onDisk('read', () => readdirSync(path))
      .filter((name) => !/^(\.|~\$)/.test(name))
      .sort(inOrder)
    const isRead = (name: string) =>
      EXTENSIONS.test(name) && statSync(join(path, name), { throwIfNoEntry: false })?.isFile()
    if (!names.some(isRead)) invalid('it is a folder with no picture, array or table in it')
    return {
      files: names.filter(isRead).map((name) => join(path, name)),
      others: names.filter((name) => !isRead(name)),
    }
  })

async function bytesOf(path: string, options: ReadOptions, stdin?: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  if (path !== STDIN || !stdin) {
    const head = readHead(path, HEAD_BYTES)
    return readBytes(path, head ? await limitFor(head, options) : MAX_BYTES.array)
  }
  const chunks = []
  let size = 0
  for await (const chunk of stdin) {
    if ((size += chunk.length) > MAX_BYTES.array)
      refuse('TooLarge', `it has over ${MAX_BYTES.array} bytes, which is the limit`)
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}

export const nameOf = (path: string): string => (path === STDIN ? 'standard input' : path)

/** A picture stays pixels. */
export const readFile = (path: string, options: ReadOptions, stdin?: AsyncIterable<Uint8Array>): Promise<Decoded> =>
  about(nameOf(path), async () => {
    if (/\.(obj|stl)$/i.test(path)) invalid('it is a mesh; turn it into a volume with voxelize first')
    return decode(await bytesOf(path, options, stdin), options)
  })

export const asNumbers = (decoded: Decoded, options: ReadOptions): Contents & Pick<Decoded, 'kind' | 'format'> =>
  'pixels' in decoded
    ? { kind: decoded.kind, format: decoded.format, ...brightnessOf(decoded.pixels, options) }
    : decoded

export const readArray = async (path: string, options: ReadOptions, stdin?: AsyncIterable<Uint8Array>) =>
  asNumbers(await readFile(path, options, stdin), options)

export interface Output {
  readonly kind: Kind
  write(array: NdArray): Promise<void>
}

/** Checks now that an array on this grid can go to `path`, so that no solve is wasted. */
export const openOutput = (
  path: string,
  grid: Omit<NdArray, 'values'>,
  inputs: readonly string[],
  others?: readonly string[],
): Output =>
  about(path, () => {
    const { kind, check, encode } = writerOf(path, others)
    if (kind !== 'array' && grid.shape.length > 2)
      invalid(`its format holds two axes, and the result has ${grid.shape.length}; write a .npy file`)
    check?.(grid)
    checkWritable(path, inputs)
    return { kind, write: (array) => about(path, async () => writeWhole(path, await encode(array))) }
  })
