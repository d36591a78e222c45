// Bytes from the disk and to it.
import * as fs from 'node:fs'
import { dirname } from 'node:path'
import { invalid, refusalOf, refuse } from '../measures/errors.js'
import { messageOf } from './library-errors.js'

/** Puts the file's name before any refusal, also one that comes later. */
export function about<A>(path: string, body: () => A): A {
  function named(thrown: unknown): never {
    const { kind, message } = refusalOf(thrown)
    return refuse(kind, `${path}: ${message}`)
  }
  try {
    const result = body()
    return result instanceof Promise ? (result.catch(named) as A) : result
  } catch (thrown) {
    return named(thrown)
  }
}

const REASONS: Readonly<Record<string, string | undefined>> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
}

export const reasonOf = (thrown: unknown): string =>
  REASONS[(thrown as NodeJS.ErrnoException).code ?? ''] ?? messageOf(thrown)

export function onDisk<A>(verb: string, body: () => A): A {
  try {
    return body()
  } catch (thrown) {
    return invalid(`it cannot be ${verb}: ${reasonOf(thrown)}`)
  }
}

export function readBytes(path: string, limit: number): Uint8Array {
  const { size } = onDisk('read', () => fs.statSync(path))
  if (size > limit) refuse('TooLarge', `it has ${size} bytes; the limit for its format is ${limit}`)
  return onDisk('read', () => fs.readFileSync(path))
}

/** The first bytes of a plain file. A pipe has none to spare. */
export const readHead = (path: string, length: number): Uint8Array | undefined =>
  onDisk('read', () => {
    if (!fs.statSync(path).isFile()) return undefined
    const [file, head] = [fs.openSync(path, 'r'), new Uint8Array(length)]
    try {
      return head.subarray(0, fs.readSync(file, head))
    } finally {
      fs.closeSync(file)
    }
  })

/** Refuses, before any work is done, a path that cannot be written or that is one of the inputs under any name. */
export function checkWritable(path: string, inputs: readonly string[]): void {
  onDisk('written', () => fs.accessSync(dirname(path), fs.constants.W_OK))
  const existing = onDisk('written', () => fs.statSync(path, { throwIfNoEntry: false, bigint: true }))
  if (!existing) return
  if (!existing.isFile()) invalid('it cannot be written: it is not a plain file')
  const same = inputs.find((input) => {
    const other = fs.statSync(input, { throwIfNoEntry: false, bigint: true })
    return other?.ino === existing.ino && other.dev === existing.dev
  })
  if (same !== undefined) invalid(`it is the input ${same}, which is never overwritten; choose another name`)
}

/** Whole or not at all: the bytes go to a neighbour, which then takes the name, and the mode and owner that it had. */
export function writeWhole(path: string, bytes: Uint8Array | string): void {
  onDisk('written', () => {
    const existing = fs.statSync(path, { throwIfNoEntry: false })
    const target = existing ? fs.realpathSync(path) : path
    const draft = `${target}.${process.pid}.tmp`
    try {
      fs.writeFileSync(draft, bytes, { mode: existing && 0o600 })
      // Only root may give a file away, but anyone may keep it in a group of their own.
      const isOurGroup = existing && (process.getuid?.() === 0 || process.getgroups?.().includes(existing.gid))
      if (isOurGroup) fs.chownSync(draft, process.getuid?.() === 0 ? existing.uid : -1, existing.gid)
      if (existing) fs.chmodSync(draft, existing.mode & 0o777)
      fs.renameSync(draft, target)
    } finally {
      fs.rmSync(draft, { force: true })
    }
  })
}
