import { refuse } from '../../measures/errors.js'
import { allowedOf } from './limits.js'
import type { Instance, Routine } from './routines.js'

// Indices into the control block, a cache line apart so that spinning on one does not slow the other.
const Slot = { unclaimed: 0, unfinished: 16, failed: 32, routine: 33, argumentCount: 34, firstAlive: 48 } as const

/**
 * A worker looks for more work this many times before it sleeps, because the next pass is usually microseconds away.
 * More spinning avoids the delay of waking up, but occupies a core.
 */
const SPINS = 300_000
/**
 * A worker with nothing to do for this long exits, and so releases the memory. A shorter wait makes more solves pay for
 * starting workers again.
 */
const IDLE_MILLISECONDS = 2000
export const MAX_THREADS = 64
/**
 * The most chunks in one job. More would balance the threads better, but each needs an atomic claim and a result slot.
 */
export const MAX_CHUNKS = 2048

interface Board {
  readonly control: Int32Array
  /** count, chunk length, scratch address, scratch bytes a thread, then the routine's own arguments. */
  readonly job: Float64Array
  readonly results: Float64Array
}

// The next two functions are sent to the workers as source text, so they may use nothing but their parameters.

/** Runs chunks of the posted job until none is left. A job's details are read only once a chunk of it is held. */
function drain({ control, job, results }: Board, slot: typeof Slot, routines: Routine[], thread: number): void {
  for (let left; (left = Atomics.load(control, slot.unclaimed)) > 0;) {
    if (Atomics.compareExchange(control, slot.unclaimed, left, left - 1) !== left) continue
    const chunk = Math.ceil(job[0] / job[1]) - left
    const values = [chunk * job[1], Math.min((chunk + 1) * job[1], job[0]), job[2] + thread * job[3]]
    for (let i = 0; i < control[slot.argumentCount]; i++) values.push(job[4 + i])
    try {
      results[chunk] = routines[control[slot.routine]](...values)
    } catch {
      Atomics.store(control, slot.failed, 1)
    }
    if (Atomics.sub(control, slot.unfinished, 1) === 1) Atomics.notify(control, slot.unfinished)
  }
}

/** Waits until control[index] is zero, or until it is not. False if time runs out first. */
function awaitSlot(control: Int32Array, index: number, zero: boolean, spins: number, milliseconds: number): boolean {
  for (let value; ((value = Atomics.load(control, index)) === 0) !== zero;) {
    if (spins-- < 0 && Atomics.wait(control, index, value, milliseconds) === 'timed-out') return false
  }
  return true
}

// In a block, since Deno runs it in a scope that has a `module` of its own.
const workerSource = () => `{
const { module, memory, board, slot, thread } = require('node:worker_threads').workerData
const routines = Object.values(new WebAssembly.Instance(module, { env: { memory } }).exports)
const drain = ${String(drain)}
const awaitSlot = ${String(awaitSlot)}
while (awaitSlot(board.control, slot.unclaimed, false, ${SPINS}, ${IDLE_MILLISECONDS})) drain(board, slot, routines, thread)
Atomics.store(board.control, slot.firstAlive + thread, 0)
}`

// Asked for by name at run time, so that importing the package loads no Node built-in and bundlers find none.
const node = () => (typeof process === 'object' && 'getBuiltinModule' in process ? process : undefined)

/** The cores that worker threads can use: 1 in a browser and before Node 20.16. */
export function usableCores(): number {
  const host = node()
  if (!host || typeof SharedArrayBuffer !== 'function') return 1
  const cores = host.getBuiltinModule('node:os').availableParallelism()
  // Deno would stop to ask for leave to read the files.
  if (host.platform !== 'linux' || 'deno' in host.versions) return cores
  return allowedOf(cores, (path) => {
    try {
      return host.getBuiltinModule('node:fs').readFileSync(path, 'utf8')
    } catch {
      return ''
    }
  })
}

/**
 * Shares the chunks of a job between the caller and some workers. The caller never waits for a worker to start, and
 * does every chunk itself if none does. The chunks are the same either way, and so is the result.
 */
export class WorkerPool {
  private readonly board: Board
  private readonly routines: Routine[]

  constructor(
    private readonly instance: Instance,
    readonly threads: number,
  ) {
    const bytes = (length: number) => (threads > 1 ? new SharedArrayBuffer(length) : new ArrayBuffer(length))
    this.routines = Object.values(instance.routines)
    this.board = {
      control: new Int32Array(bytes(4 * (Slot.firstAlive + threads))),
      job: new Float64Array(bytes(8 * 32)),
      results: new Float64Array(bytes(8 * MAX_CHUNKS)),
    }
  }

  /** `header` is the start of `Board.job`. Gives each chunk's result, valid until the next job. */
  run(routine: Routine, header: readonly number[], values: readonly number[]): Float64Array {
    const { control, job, results } = this.board
    const chunks = Math.ceil(header[0] / header[1])
    for (let thread = 1; thread < Math.min(this.threads, chunks); thread++) this.ensureWorker(thread)
    job.set(header)
    job.set(values, header.length)
    control[Slot.routine] = this.routines.indexOf(routine)
    control[Slot.argumentCount] = values.length
    Atomics.store(control, Slot.unfinished, chunks)
    Atomics.store(control, Slot.unclaimed, chunks)
    Atomics.notify(control, Slot.unclaimed)
    drain(this.board, Slot, this.routines, 0)
    awaitSlot(control, Slot.unfinished, true, SPINS, Infinity)
    if (Atomics.exchange(control, Slot.failed, 0)) refuse('ExecutorFailed', 'a WebAssembly routine trapped')
    return results.subarray(0, chunks)
  }

  private ensureWorker(thread: number): void {
    if (Atomics.exchange(this.board.control, Slot.firstAlive + thread, 1)) return
    const { module, memory } = this.instance
    const workerData = { module, memory, board: this.board, slot: Slot, thread }
    // A worker that cannot start, as under Node's permission model, stays marked alive and is not tried again.
    try {
      const workers = node()?.getBuiltinModule('node:worker_threads')
      if (workers)
        new workers.Worker(workerSource(), { eval: true, execArgv: [], workerData }).on('error', () => {}).unref()
    } catch {
      // The caller's own thread does its share.
    }
  }
}
