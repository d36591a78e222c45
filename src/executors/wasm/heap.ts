import { refuse } from '../../measures/errors.js'
import { Layout } from './layout.js'

const PAGE = 65_536
const CACHE_LINE = 64
/** 32-bit addresses, less a page so that no end address wraps round. */
export const HEAP_LIMIT = 2 ** 32 - PAGE

/** A first-fit allocator over a WebAssembly memory, which can grow but never shrink. */
export class Heap {
  /** Free stretches in order of address; the last is the memory that was never used. */
  private readonly holes: { start: number; end: number }[] = [{ start: Layout.heap, end: HEAP_LIMIT }]
  private readonly lengths = new Map<number, number>()
  /** The whole memory. An allocation may replace these views. */
  floats: Float64Array
  words: Uint32Array

  constructor(private readonly memory: WebAssembly.Memory) {
    this.floats = new Float64Array(memory.buffer)
    this.words = new Uint32Array(memory.buffer)
  }

  /** The address of `count` float64s with arbitrary contents. A spare cache line follows, for vector overruns. */
  allocate(count: number): number {
    const length = (Math.ceil((count * 8) / CACHE_LINE) + 1) * CACHE_LINE
    const { holes } = this
    let index = 0
    while (index < holes.length - 1 && holes[index].end - holes[index].start < length) index++
    const hole = holes[index]
    const isLast = index === holes.length - 1
    if (isLast && hole.end - hole.start <= length)
      refuse('TooLarge', 'the problem needs more than the 4 GiB that WebAssembly can address')
    const address = hole.start
    this.growTo(address + length)
    hole.start += length
    if (hole.start === hole.end) holes.splice(index, 1)
    this.lengths.set(address, length)
    return address
  }

  free(address: number): void {
    const freed = { start: address, end: address + (this.lengths.get(address) ?? 0) }
    this.lengths.delete(address)
    let index = this.holes.findIndex(({ start }) => start >= freed.end)
    let merged = 0
    if (this.holes[index].start === freed.end) freed.end = this.holes[index + merged++].end
    if (index > 0 && this.holes[index - 1].end === freed.start) {
      freed.start = this.holes[--index].start
      merged++
    }
    this.holes.splice(index, merged, freed)
  }

  view(address: number, count: number): Float64Array {
    return this.floats.subarray(address / 8, address / 8 + count)
  }

  private growTo(bytes: number): void {
    const have = this.floats.byteLength
    if (bytes <= have) return
    // Growing is slow and untouched pages cost nothing, so it grows in few steps.
    const wanted = Math.min(Math.max(bytes, 1.25 * have), HEAP_LIMIT)
    try {
      this.memory.grow(Math.ceil((wanted - have) / PAGE))
    } catch {
      refuse('TooLarge', `this machine refused the ${Math.ceil(wanted / 2 ** 20)} MiB that the problem needs`)
    }
    this.floats = new Float64Array(this.memory.buffer)
    this.words = new Uint32Array(this.memory.buffer)
  }
}

/** Allocations that are freed together. */
export class Arena {
  private readonly addresses: number[] = []

  constructor(readonly heap: Heap) {}

  allocate(count: number): number {
    const address = this.heap.allocate(count)
    this.addresses.push(address)
    return address
  }

  store(values: ArrayLike<number>): number {
    const address = this.allocate(values.length)
    this.heap.floats.set(values, address / 8)
    return address
  }

  /** As 32-bit integers. No list has address 0, which routines read as "every cell". */
  storeWords(values: ArrayLike<number> | undefined): number {
    if (!values) return 0
    const address = this.allocate(values.length / 2)
    this.heap.words.set(values, address / 4)
    return address
  }

  release(): void {
    for (const address of this.addresses.splice(0)) this.heap.free(address)
  }
}

/** Temporary memory that grows to the largest size asked of it. Its contents do not survive a larger request. */
export class Scratch {
  private address = 0
  private count = -1

  constructor(private readonly heap: Heap) {}

  reserve(count: number): number {
    if (count > this.count) {
      this.release()
      this.address = this.heap.allocate(count)
      this.count = count
    }
    return this.address
  }

  release(): void {
    if (this.count >= 0) this.heap.free(this.address)
    this.count = -1
  }
}
