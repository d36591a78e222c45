import { extremes, sum } from '../../measures/vectors.js'
import { Heap, Scratch } from './heap.js'
import { padded } from './layout.js'
import type { RoutineArguments, Routines } from './routines.js'
import { start } from './start.js'
import { WorkerPool, MAX_CHUNKS } from './threads.js'

/** Work is counted in multiply-adds; this much takes some 25 µs, long enough to be worth handing to a thread. */
const CHUNK_WORK = 2 ** 18
/** What an entry of an element-wise pass counts for. */
export const ENTRY_WORK = 16
/** An exponential takes about as long as this many multiply-adds. */
export const EXP_WORK = 16

/** How much there is to do. */
export interface Extent {
  readonly items: number
  readonly workPerItem: number
  /** Float64s of private memory that a thread needs. */
  readonly scratch?: number
  /** Chunks start at multiples of this. */
  readonly step?: number
}

/** Exactly `items` entries. */
export const entries = (items: number): Extent => ({ items, workPerItem: ENTRY_WORK, step: 8 })

/** A field's entries and its padding. */
export const paddedEntries = (size: number): Extent => entries(padded(size))

/** The most items that a routine is given at once. */
export function chunkOf({ items, workPerItem, step = 1 }: Extent): number {
  if (items * workPerItem <= 2 * CHUNK_WORK) return items
  return Math.ceil(Math.max(CHUNK_WORK / workPerItem, items / MAX_CHUNKS) / step) * step
}

/** A WebAssembly instance with its memory and threads. Any number of workspaces share one. */
export class Machine {
  readonly heap: Heap
  /** Two buffers that any operation may overwrite. */
  readonly buffers: readonly [Scratch, Scratch]
  private readonly threadScratch: Scratch
  private readonly routines: Routines
  private readonly pool: WorkerPool
  private readonly onlyResult = [0]

  constructor(threads: number) {
    const instance = start(threads > 1)
    this.routines = instance.routines
    this.heap = new Heap(instance.memory)
    this.pool = new WorkerPool(instance, threads)
    this.buffers = [new Scratch(this.heap), new Scratch(this.heap)]
    this.threadScratch = new Scratch(this.heap)
  }

  /** Runs a routine in chunks that depend on the extent alone, and gives each chunk's result. */
  run<R extends keyof Routines>(name: R, extent: Extent, ...values: RoutineArguments[R]): ArrayLike<number> {
    const [{ items, scratch = 0 }, chunk] = [extent, chunkOf(extent)]
    const stride = padded(scratch + 8)
    const address = this.threadScratch.reserve(stride * this.pool.threads)
    if (chunk >= items) {
      this.onlyResult[0] = this.routines[name](0, items, address, ...values)
      return this.onlyResult
    }
    return this.pool.run(this.routines[name], [items, chunk, address, 8 * stride], values)
  }

  total<R extends keyof Routines>(name: R, extent: Extent, ...values: RoutineArguments[R]): number {
    const parts = this.run(name, extent, ...values)
    return parts.length === 1 ? parts[0] : sum(parts)
  }

  /** The greatest logarithm in a padded array. */
  greatest(address: number, size: number): number {
    const parts = this.run('greatest', paddedEntries(size), address)
    return parts.length === 1 ? parts[0] : extremes(parts)[1]
  }

  /** Fills the entries from `size` up to the next multiple of 8. */
  pad(address: number, size: number, value: number): void {
    const { floats } = this.heap
    for (let i = size; i % 8 !== 0; i++) floats[address / 8 + i] = value
  }

  releaseScratch(): void {
    for (const scratch of [...this.buffers, this.threadScratch]) scratch.release()
  }
}
