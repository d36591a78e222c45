import type { Field } from '../workspace.js'
import { padded } from './layout.js'
import type { Machine } from './machine.js'

/** Logarithms in the WebAssembly memory, padded with log 0. Products and powers are then one pass of multiply-adds. */
export interface WasmField extends Field {
  readonly address: number
}

/**
 * Released fields up to this size are kept for reuse, because allocating one costs about as much as a pass over it.
 * Keeping larger ones would hold memory and save little.
 */
const SPARE_SIZE = 4096
/** At this many sizes the spare fields all go, so that sizes which are no longer used do not stay for good. */
const MOST_SIZES = 64

/** Owns the memory of one workspace's fields. */
export class Fields {
  private readonly all = new Set<WasmField>()
  private readonly spares = new Map<number, WasmField[]>()

  constructor(private readonly machine: Machine) {}

  allocate(size: number): WasmField {
    const { machine, spares } = this
    const spare = spares.get(size)?.pop()
    if (spare) return spare
    if (size <= SPARE_SIZE && !spares.has(size)) {
      if (spares.size === MOST_SIZES) this.dropSpares()
      spares.set(size, [])
    }
    const field = { size, address: machine.heap.allocate(padded(size)) }
    machine.pad(field.address, size, -Infinity)
    this.all.add(field)
    return field
  }

  free(field: WasmField): void {
    const spares = this.spares.get(field.size)
    if (spares) spares.push(field)
    else if (this.all.delete(field)) this.machine.heap.free(field.address)
  }

  release(): void {
    for (const { address } of this.all) this.machine.heap.free(address)
    this.all.clear()
    this.spares.clear()
  }

  private dropSpares(): void {
    const fields = [...this.spares.values()].flat()
    this.spares.clear()
    for (const field of fields) this.free(field)
  }
}
