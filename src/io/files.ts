import { accessSync, constants, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { invalid, refusalOf, refuse } from '../measures/errors.js'
import type { Pixels } from '../pictures/pixels.js'
import type { Contents, NdArray, ReadOptions } from './array.js'
import { formatOf, type Format } from './formats.js'
import { messageOf } from './library-errors.js'

const MAX_BYTES: Readonly<Record<Format['kind'], number>> = { array: 2 ** 30 + 4096, image: 2 ** 29, table: 2 ** 28 }

/** Puts the file's name before any refusal. */
export function about<A>(path: string, body: () => A): A {
  try {
    return body()
  } catch (thrown) {
    const { kind, message } = refusalOf(thrown)
    return refuse(kind, `${path}: ${message}`)
  }
}

const REASONS: Readonly<Record<string, string | undefined>> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
}

function onDisk<A>(verb: string, body: () => A): A {
  try {
    return body()
  } catch (thrown) {
    return invalid(
      `it cannot be ${verb}: ${REASONS[(thrown as NodeJS.ErrnoException).code ?? ''] ?? messageOf(thrown)}`,
    )
  }
}

export function readBytes(path: string, limit: number): Uint8Array {
  const { size } = onDisk('read', () => statSync(path))
  if (size > limit) refuse('TooLarge', `it has ${size} bytes; the limit for its format is ${limit}`)
  return onDisk('read', () => readFileSync(path))
}

export const readArray = (path: string, options: ReadOptions): Contents & Pick<Format, 'kind'> =>
  about(path, () => {
    const format = formatOf(path, 'decode')
    return { ...format.decode(readBytes(path, MAX_BYTES[format.kind]), options), kind: format.kind }
  })

/** Undefined, and with nothing read, for a format that is no picture. */
export const readPixels = (path: string): Pixels | undefined =>
  about(path, () => formatOf(path, 'decode').pixels?.(readBytes(path, MAX_BYTES.image)))

/** Refuses, before any work is done, a path that cannot be written or that is one of the inputs under any name. */
export function checkWritable(path: string, inputs: readonly string[]): void {
  onDisk('written', () => accessSync(dirname(path), constants.W_OK))
  const existing = onDisk('written', () => statSync(path, { throwIfNoEntry: false, bigint: true }))
  if (!existing) return
  if (!existing.isFile()) invalid('it cannot be written: it is not a plain file')
  const same = inputs.find((input) => {
    const other = statSync(input, { throwIfNoEntry: false, bigint: true })
    return other?.ino === existing.ino && other.dev === existing.dev
  })
  if (same !== undefined) invalid(`it is the input ${same}, which is never overwritten; choose another name`)
}

/** Whole or not at all: the bytes go to a neighbour, which then takes the name. */
export function writeWhole(path: string, bytes: Uint8Array | string): void {
  onDisk('written', () => {
    const target = statSync(path, { throwIfNoEntry: false }) ? realpathSync(path) : path
    const draft = `${target}.${process.pid}.tmp`
    try {
      writeFileSync(draft, bytes)
      renameSync(draft, target)
    } finally {
      rmSync(draft, { force: true })
    }
  })
}

export interface Output {
  readonly kind: Format['kind']
  write(array: NdArray): void
}

/** Checks now that an array of this many axes can go to `path`, so that no solve is wasted. */
export const openOutput = (path: string, axes: number, inputs: readonly string[], others?: readonly string[]): Output =>
  about(path, () => {
    const { kind, encode } = formatOf(path, 'encode', others) as Required<Format>
    if (kind !== 'array' && axes > 2)
      invalid(`its format holds two axes, and the result has ${axes}; write a .npy file`)
    checkWritable(path, inputs)
    return { kind, write: (array) => about(path, () => writeWhole(path, encode(array))) }
  })
