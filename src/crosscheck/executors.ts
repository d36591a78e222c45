import type { Either } from 'fp-ts/lib/Either.js'
import type { Executor, Mode } from '../executors/executor.js'
import { reference } from '../executors/reference/reference.js'
import { wasm } from '../executors/wasm/wasm.js'
import { accepted, type SolverError } from '../measures/errors.js'
import type { Outcome } from '../solvers/run/driver.js'

export const EXECUTOR_NAMES = ['wasm', 'reference', 'webgpu'] as const

export type ExecutorName = (typeof EXECUTOR_NAMES)[number]

/** One device for the whole process, opened when it is first asked for. */
let gpu: Promise<Executor> | undefined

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
): Promise<Either<SolverError<A>, A>> {
  const outcome = solve(name === 'webgpu' ? await (gpu ??= openGpu()) : { wasm, reference }[name])
  return typeof outcome === 'function' ? outcome() : outcome
}
