import type { Field, Scalar, Workspace } from '../executors/workspace.js'

/** A computation that may have to wait for its executor. The driver runs it, at once or as a task. */
export type Steps<A> = Generator<Promise<unknown>, A, unknown>

export interface Progress {
  /** Sweeps so far. */
  readonly iterations: number
  /** The tolerance that the latest stop test would have met; `Infinity` before the first. */
  readonly reached: number
  readonly tolerance: number
}

/** What a caller may set for every iterative solver. */
export interface Control {
  /** Sweeps allowed in all. Default 100,000. */
  readonly maxIterations?: number
  /** Called after every sweep. */
  readonly onProgress?: (progress: Progress) => void
  /** An `AbortSignal`, or anything with `aborted`. It is looked at after every sweep. */
  readonly signal?: { readonly aborted: boolean }
}

const DEFAULT_MAX_ITERATIONS = 100_000

export function* settled<A>(value: A | Promise<A>): Steps<A> {
  return value instanceof Promise ? ((yield value) as A) : value
}

/** One solve: its workspace, its count of sweeps, and whether it may go on. */
export class Run {
  iterations = 0
  /** Solvers keep this up to date for the progress callback. */
  reached = Infinity
  /** Once set, every loop falls through to its last stop test. */
  stopped: 'budget' | 'cancelled' | undefined

  constructor(
    readonly workspace: Workspace,
    readonly tolerance: number,
    private readonly control: Control,
    /** How many numbers the executor can hold beyond those that the solve must. */
    readonly spareNumbers = 0,
  ) {}

  countSweep(): void {
    if (this.stopped) return
    const { maxIterations = DEFAULT_MAX_ITERATIONS, onProgress, signal } = this.control
    this.iterations++
    onProgress?.({ iterations: this.iterations, reached: this.reached, tolerance: this.tolerance })
    if (signal?.aborted) this.stopped = 'cancelled'
    else if (this.iterations >= maxIterations) this.stopped = 'budget'
  }

  /** A run for a helper problem. Its sweeps count here too, but what it reaches says nothing of this one. */
  detour(tolerance: number, maxIterations: number): Run {
    const signal = { aborted: false }
    const onProgress = () => {
      this.countSweep()
      signal.aborted = this.stopped !== undefined
    }
    return new Run(this.workspace, tolerance, { maxIterations, onProgress, signal })
  }

  read(scalars: readonly Scalar[]): Steps<number[]> {
    return settled(this.workspace.read(scalars))
  }

  /** Sets a field to these logarithms. */
  assign(field: Field, logs: Float64Array): void {
    const uploaded = this.workspace.upload(logs)
    this.workspace.multiply(field, [[uploaded, 1]])
    this.workspace.free(uploaded)
  }

  download(field: Field): Steps<Float64Array> {
    return settled(this.workspace.download(field))
  }
}
