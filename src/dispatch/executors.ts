import type { Either } from 'fp-ts/lib/Either.js'
import type { Executor, Mode } from '../executors/executor.js'
import { reference } from '../executors/reference/reference.js'
import { wasm, wasmWithThreads } from '../executors/wasm/wasm.js'
import { accepted, type SolverError } from '../measures/errors.js'
import type { Outcome } from '../engine/run/driver.js'

export const EXECUTOR_NAMES = ['wasm', 'reference', 'webgpu'] as const

export type ExecutorName = (typeof EXECUTOR_NAMES)[number]

/** One device for the whole process, opened when it is first asked for. */
let gpu: Promise<Executor> | undefined

/** Each keeps its memory and its workers from solve to solve. */
const onThreads = new Map<number | undefined, Executor>()

async function openGpu(): Promise<Executor> {
  const { requestGpu, webgpu } = await import('../gpu/index.js')
  const { device } = accepted(await requestGpu()())
  void device.lost.then(() => (gpu = undefined))
  return webgpu(device)
}

/** Runs a solver on the executor of this name, whether that one waits or not. */
export async function solveOn<A>(
  name: ExecutorName,
  solve: (executor: Executor) => Outcome<Mode, A>,
  threads?: number,
): Promise<Either<SolverError<A>, A>> {
  if (threads !== undefined && !onThreads.has(threads)) onThreads.set(threads, accepted(wasmWithThreads(threads)))
  const onCpu = name === 'reference' ? reference : (onThreads.get(threads) ?? wasm)
  const outcome = solve(name === 'webgpu' ? await (gpu ??= openGpu()) : onCpu)
  return typeof outcome === 'function' ? outcome() : outcome
}
