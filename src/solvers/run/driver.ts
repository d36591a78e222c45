import * as E from 'fp-ts/lib/Either.js'
import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import type { Executor, Mode } from '../../executors/executor.js'
import { wasm } from '../../executors/wasm/wasm.js'
import { Evaluator } from '../../fields/evaluator.js'
import { checkCount, checkPositive, isRecord, show } from '../../measures/checks.js'
import { invalid, refusalOf, refuse, type SolverError } from '../../measures/errors.js'
import { NOISE_REACH } from './accuracy.js'
import { Run, type Control, type Steps, type Terms } from './run.js'

/** An `Either` from a `sync` executor, a `TaskEither` from an `async` one. */
export type Outcome<M extends Mode, A> = M extends 'async' ? TaskEither<SolverError<A>, A> : E.Either<SolverError<A>, A>

export interface Execution<M extends Mode = Mode> extends Control {
  /** Default `wasm`. */
  readonly executor?: Executor<M>
}

export const EXECUTION_KEYS = ['executor', 'maxIterations', 'onProgress', 'signal'] as const

/** A result, and the tolerance that it is proved to meet. */
export interface Verdict<A> {
  readonly result: A
  readonly reached: number
  /** The part of `reached` that is rounding, for a solver that counts it. A default tolerance gives way to it. */
  readonly noise?: number
  readonly floor?: number
  /** What the iterations were, if not sweeps. */
  readonly unit?: string
  /** Why the solver would stop short of the tolerance by itself, and what to do, if that is not rounding. */
  readonly stall?: string
}

/** A problem whose arguments have been checked. */
export interface Job<A> extends Pick<Terms, 'defaultTolerance' | 'keepsWitness'> {
  readonly tolerance: number
  /** An upper estimate of the numbers that the solve holds at once. */
  readonly numbers: number
  /** What else, beside cells and inputs, that estimate grows with. */
  readonly growsWith?: string
  solve(run: Run): Steps<Verdict<A>>
}

/** The tolerance to run to: the caller's, or the default if the executor can reach that. */
export function toleranceOf({ executor = wasm }: Execution, asked: number | undefined, fallback: number): number {
  const finest = executor?.finestTolerance ?? 0
  if (asked === undefined) return Math.max(fallback, finest)
  if (checkPositive('tolerance', asked) < finest) {
    refuse(
      'Unsupported',
      `the ${executor.name} executor cannot reach tolerance ${asked}; ask for ${finest} or more, or use wasm`,
    )
  }
  return asked
}

/** The same for a solver that counts rounding. `share` tightens a default. */
export function tolerancesOf(
  options: Execution & { readonly tolerance?: number },
  fallback: number,
  share = 1,
): Pick<Job<unknown>, 'tolerance' | 'defaultTolerance'> {
  return {
    tolerance: toleranceOf(options, options.tolerance, share * fallback),
    defaultTolerance: options.tolerance === undefined ? toleranceOf(options, undefined, fallback) : undefined,
  }
}

export function checkExecution({ executor = wasm, maxIterations, onProgress, signal }: Execution): Executor {
  if (maxIterations !== undefined) checkCount('maxIterations', maxIterations)
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    invalid(`onProgress must be a function, but is ${show(onProgress)}`)
  }
  if (signal !== undefined && typeof signal?.aborted !== 'boolean') {
    invalid(`signal must be an AbortSignal, but is ${show(signal)}`)
  }
  if (typeof executor?.open !== 'function') {
    invalid(`executor must be one that this package exports, such as wasm, but is ${show(executor)}`)
  }
  return executor
}

/** What to do about a solve that has ended short of its tolerance. */
function adviceFor<A>({ stopped }: Run, tolerance: number, { reached, noise = 0, unit, stall }: Verdict<A>): string {
  if (reached <= (stopped ? 1 : 8) * NOISE_REACH * noise) {
    const grows = unit ? '' : ', which grows with cost/epsilon,'
    return `rounding${grows} hides errors up to ${noise.toExponential(1)} here; raise tolerance${unit ? '' : ' or epsilon'}`
  }
  const raise = `raise tolerance${unit ? '' : ' or epsilon'}`
  if (stopped) return `allow more iterations, or ${raise}`
  return stall ?? `the sweeps have stopped bringing it nearer to ${tolerance}; ${raise}`
}

export function failureOf<A>(run: Run, tolerance: number, verdict: Verdict<A>): SolverError<A> {
  const { result: last, reached, unit = 'sweeps' } = verdict
  const state = `after ${run.iterations} ${unit} the result is good to ${reached.toExponential(1)}, not to the tolerance ${tolerance}`
  if (run.stopped === 'cancelled') return { kind: 'Cancelled', message: `cancelled: ${state}`, last, reached }
  const message = `not converged: ${state}; ${adviceFor(run, tolerance, verdict)}`
  return { kind: 'NotConverged', message, last, reached }
}

const gibibytes = (numbers: number) => (numbers / 2 ** 27).toFixed(1)

function* execute<A>(options: Execution, prepare: () => Job<A>): Steps<E.Either<SolverError<A>, A>> {
  let run: Run | undefined
  try {
    const job = prepare()
    const executor = checkExecution(options)
    if (job.numbers > executor.capacity) {
      refuse(
        'TooLarge',
        `the problem needs up to ${gibibytes(job.numbers)} GiB and the ${executor.name} executor holds ` +
          `${gibibytes(executor.capacity)} GiB; use fewer cells or fewer inputs${job.growsWith ? `, or fewer ${job.growsWith}` : ''}`,
      )
    }
    const { defaultTolerance, keepsWitness } = job
    const spareNumbers = executor.capacity - job.numbers
    run = new Run(new Evaluator(executor.open()), job.tolerance, options, {
      defaultTolerance,
      keepsWitness,
      spareNumbers,
    })
    const verdict = yield* job.solve(run)
    const tolerance = run.toleranceFor({ noise: 0, ...verdict })
    return verdict.reached <= tolerance ? E.right(verdict.result) : E.left(failureOf(run, tolerance, verdict))
  } catch (thrown) {
    return E.left(refusalOf(thrown))
  } finally {
    run?.evaluator.close()
  }
}

function runAtOnce<A>(steps: Steps<A>): A {
  let step = steps.next()
  while (!step.done) step = steps.throw(new Error('an executor of mode sync made its solver wait'))
  return step.value
}

async function runAsTask<A>(steps: Steps<A>): Promise<A> {
  let step = steps.next()
  while (!step.done) {
    step = await step.value.then(
      (value) => steps.next(value),
      (thrown: unknown) => steps.throw(thrown),
    )
  }
  return step.value
}

/** Checks, runs and judges a job. The one place where a solver meets the caller's executor. */
export function drive<M extends Mode, A>(options: Execution<M>, prepare: () => Job<A>): Outcome<M, A> {
  const waits = isRecord(options) && (options as Execution).executor?.mode === 'async'
  return (waits ? () => runAsTask(execute(options, prepare)) : runAtOnce(execute(options, prepare))) as Outcome<M, A>
}
