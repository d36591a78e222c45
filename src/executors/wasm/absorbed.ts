// With its input absorbed, a row of K has few terms that count, and they serve for as long as the input stays near
// (Schmitzer 2019). So they are tabulated, and the next products take no exponential a term.
import { extremes } from '../../measures/vectors.js'
import { BLOCK } from './blocks.js'
import type { Arena } from './heap.js'
import { SCALE } from './layout.js'
import { entries, type Extent, type Machine } from './machine.js'

/**
 * Terms are kept down to e^this under the negligible ones. None grows by more than the greatest ratio of the inputs, so
 * those that were left out stay negligible in every sum that has fallen behind that ratio by less than this.
 */
const MARGIN = 16
/** 16 MiB. */
const MOST_ENTRIES = 2 ** 21
/** The table keeps the rounding of its own logarithms, which the bounds know only from today's. */
const FARTHEST_SHIFT = 16
/** After a table did not fit, or did not serve, this many products go without. */
const PAUSE = 8

export interface Rows {
  readonly extent: Extent
  readonly blocks: number
  readonly pairs: number
}

export class Absorbed {
  private readonly capacity: number
  private memory?: { readonly table: number; readonly absorbed: number }
  private isFilled = false
  /** One odd input is no reason to fill the table anew, and some kernels are applied only once. */
  private pause = 1

  constructor(
    private readonly machine: Machine,
    private readonly arena: Arena,
    private readonly rows: Rows,
  ) {
    this.capacity = Math.min(rows.blocks, Math.floor(MOST_ENTRIES / BLOCK / rows.extent.items))
  }

  /** Says whether it wrote K x. x lies block by block, and `prepare` makes `pairs` ready for it. */
  tries(out: number, x: number, prepare: () => void): boolean {
    if (this.isFilled && this.serves(out, x)) {
      this.pause = 1
      return true
    }
    if (this.pause-- > 0 || this.capacity === 0) return false
    const { machine, arena, capacity, rows } = this
    const count = rows.blocks * BLOCK
    const { table, absorbed } = (this.memory ??= {
      table: arena.allocate(rows.extent.items * (2 + capacity * (1 + BLOCK))),
      absorbed: arena.allocate(count),
    })
    prepare()
    machine.heap.floats.copyWithin(absorbed / 8, x / 8, x / 8 + count)
    this.isFilled =
      machine.total('absorb', rows.extent, table, x, rows.pairs, capacity, MARGIN) === 0 && this.serves(out, x)
    this.pause = this.isFilled ? 1 : PAUSE
    return this.isFilled
  }

  private serves(out: number, x: number): boolean {
    const { machine, capacity, rows, memory } = this
    if (!memory) return false
    const count = rows.blocks * BLOCK
    const ratios = machine.buffers[1].reserve(count)
    machine.run('logRatios', entries(count), ratios, x, memory.absorbed)
    const shift = machine.greatest(ratios, count)
    if (!(Math.abs(shift) <= FARTHEST_SHIFT)) return false
    machine.run('exponentiate', entries(count), ratios, ratios, shift, SCALE)
    const extent = { items: rows.extent.items, workPerItem: BLOCK * capacity }
    return extremes(machine.run('absorbedRows', extent, out, memory.table, capacity, ratios, shift))[0] >= -MARGIN
  }
}
