// With its input absorbed, a row of K has few terms that count, and they serve for as long as the input stays near
// (Schmitzer 2019). So they are tabulated, and the next products take no exponential a term.
import { extremes } from '../../measures/vectors.js'
import { BLOCK } from './blocks.js'
import type { Arena } from './heap.js'
import { SCALE } from './layout.js'
import { entries, type Extent, type Machine } from './machine.js'

/**
 * The table keeps terms down to e^−this times the negligible ones. No term grows by more than the greatest ratio of new
 * to absorbed input, so the omitted terms stay negligible in every sum that has grown by at least e^−this times that
 * ratio. A wider margin makes the table larger, but lets it be reused for longer.
 */
const MARGIN = 16
/** 16 MiB. A larger table would serve kernels with more terms in a row, at the price of that memory for each kernel. */
const MOST_ENTRIES = 2 ** 21
/**
 * The table has the round-off of the logarithms that it absorbed, but the bounds count only that of the current ones.
 * So it is rebuilt once they differ by this much. A smaller limit would rebuild it more often.
 */
const FARTHEST_SHIFT = 16
/**
 * After a table did not fit, or was not accurate enough, this many products go without one. A shorter pause wastes more
 * time on failed tables, and a longer one is slower to use a table that would work.
 */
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
