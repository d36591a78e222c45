import type { Scalar } from '../executors/workspace.js'
import { ENTRY_WORK } from './budget.js'
import type { Block } from './buffers.js'
import type { Queue } from './queue.js'
import { THREADS, threadsFor, type Shader } from './wgsl/prelude.js'
import { WIDE_BYTES } from './wide.js'

/** Results that may wait on the device. More need fewer transfers to the host, but a larger buffer. */
const SLOTS = 4096
/** More entries for each group leave fewer partial results to combine, but fewer groups to run in parallel. */
const ENTRIES_PER_GROUP = 16 * THREADS
/** More groups make the first stage of a reduction more parallel, and the second stage longer. */
const MAX_GROUPS = 512

export interface GpuScalar extends Scalar {
  /** Valid once a read-back has brought it. */
  value(): number
}

/** Runs reductions into the slots of one small buffer, all of which come back in one read. */
export class Reducer {
  readonly results: Block
  private readonly partials: Block
  private unread: ((whole: number, part: number) => void)[] = []

  constructor(private readonly queue: Queue) {
    this.results = queue.buffers.create(SLOTS * WIDE_BYTES)
    this.partials = queue.buffers.create(MAX_GROUPS * WIDE_BYTES)
  }

  /** `slot` is where in `results` the next dispatch finds it. */
  reduce(
    shader: Shader,
    size: number,
    inputs: readonly Block[],
    decode: (whole: number, part: number) => number,
  ): GpuScalar & { slot: number } {
    if (this.unread.length === SLOTS) this.fetch()
    const { queue, results, partials } = this
    const slot = this.unread.length
    const fold = (count: number, terms: readonly Block[], groups: number, arePartial: boolean) => {
      const threads = threadsFor(count)
      queue.dispatch({
        shader,
        groups,
        threads,
        work: ENTRY_WORK * Math.ceil(count / (groups * threads)),
        out: groups > 1 ? partials : results,
        inputs: terms,
        words: [count, groups > 1 ? 0 : slot, +arePartial, groups],
      })
    }
    const firstGroups = Math.min(MAX_GROUPS, Math.ceil(size / ENTRIES_PER_GROUP))
    fold(size, inputs, firstGroups, false)
    if (firstGroups > 1) fold(firstGroups, [partials], 1, true)
    let value = NaN
    this.unread.push((whole, part) => (value = decode(whole, part)))
    return { kind: 'scalar', slot, value: () => value }
  }

  /** Starts to bring back every scalar that has not come yet. */
  fetch(): void {
    const receivers = this.unread.splice(0)
    if (receivers.length === 0) return
    this.queue.fetch(this.results, receivers.length * WIDE_BYTES, (data) => {
      const [wholes, parts] = [new Int32Array(data), new Float32Array(data)]
      receivers.forEach((receive, slot) => receive(wholes[2 * slot], parts[2 * slot + 1]))
    })
  }
}
