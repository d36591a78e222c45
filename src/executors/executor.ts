import type { Workspace } from './workspace.js'

/** `sync` executors answer with an `Either`, `async` ones with a `TaskEither`. */
export type Mode = 'sync' | 'async'

/** Where the arithmetic runs. Pass one as the `executor` option; the solvers are the same on each. */
export interface Executor<M extends Mode = Mode> {
  readonly name: string
  readonly mode: M
  /** How many numbers one solve may hold. A larger problem is refused before it starts. */
  readonly capacity: number
  /**
   * The finest that its own arithmetic reaches, or 0 in float64, where it depends on the problem. If it is not 0, a solver
   * that proves a bound finishes on the CPU in float64, and any other solver refuses a finer tolerance.
   */
  readonly finestTolerance: number
  /** For the solvers alone: `Workspace` is not public, and grows from release to release. */
  open(): Workspace
}
