import type { Either } from 'fp-ts/lib/Either.js'
import { checkCount } from '../../measures/checks.js'
import { attempt, type Refusal } from '../../measures/errors.js'
import type { Executor } from '../executor.js'
import { HEAP_LIMIT } from './heap.js'
import { Machine } from './machine.js'
import { MAX_THREADS, usableCores } from './threads.js'
import { WasmWorkspace } from './workspace.js'

/**
 * A memory cannot shrink, so one that grew past this is left to the garbage collector between solves. A higher limit
 * saves more solves from growing a new one, but holds more memory while idle.
 */
const KEPT_BYTES = 128 * 2 ** 20

function createExecutor(threads: number): Executor<'sync'> {
  let kept: Machine | WeakRef<Machine> | undefined
  return {
    name: 'wasm',
    mode: 'sync',
    capacity: HEAP_LIMIT / 8,
    finestTolerance: 0,
    open() {
      const machine = (kept instanceof WeakRef ? kept.deref() : kept) ?? new Machine(Math.min(threads, usableCores()))
      kept = machine
      const workspace = new WasmWorkspace(machine)
      const close = workspace.close.bind(workspace)
      workspace.close = () => {
        close()
        if (machine.heap.floats.byteLength > KEPT_BYTES) kept = new WeakRef(machine)
      }
      return workspace
    },
  }
}

/** WebAssembly SIMD in float64, on every core for large problems. The default executor. */
export const wasm: Executor<'sync'> = createExecutor(MAX_THREADS)

/** `wasm` on at most this many threads. The results are the same to the last bit. */
export const wasmWithThreads = (threads: number): Either<Refusal, Executor<'sync'>> =>
  attempt(() => createExecutor(Math.min(checkCount('threads', threads), MAX_THREADS)))
