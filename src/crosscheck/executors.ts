import type { Either } from 'fp-ts/lib/Either.js'
import type { Executor, Mode } from '../executors/executor.js'
import { reference } from '../executors/reference/reference.js'
import { wasm } from '../executors/wasm/wasm.js'
import { refuse, type SolverError } from '../measures/errors.js'
import type { Outcome } from '../solvers/driver.js'

export const EXECUTOR_NAMES = ['wasm', 'reference', 'webgpu'] as const

export type ExecutorName = (typeof EXECUTOR_NAMES)[number]

/** Runs a solver on the executor of this name, whether that one waits or not. */
export async function solveOn<A>(
  name: ExecutorName,
  solve: (executor: Executor) => Outcome<Mode, A>,
): Promise<Either<SolverError<A>, A>> {
  if (name === 'webgpu') refuse('Unsupported', 'this release has no webgpu executor; use wasm or reference')
  const outcome = solve({ wasm, reference }[name])
  return typeof outcome === 'function' ? outcome() : outcome
}
