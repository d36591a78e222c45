import * as E from 'fp-ts/lib/Either.js'
import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import type { Executor, Mode } from '../../executors/executor.js'
import { nonBlocking } from '../../executors/non-blocking.js'
import { reference } from '../../executors/reference/reference.js'
import { wasm } from '../../executors/wasm/wasm.js'
import { Evaluator } from '../../fields/evaluator.js'
import { checkCount, checkPositive, isRecord, show } from '../../measures/checks.js'
import { invalid, refusalOf, refuse, type SolverError } from '../../measures/errors.js'
import { showBound } from '../../measures/rounding.js'
import { ROUND_OFF_REACH } from './accuracy.js'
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
  /** The round-off term of `reached`, for a solver that counts it. A default tolerance is relaxed to this limit. */
  readonly roundOff?: number
  readonly floor?: number
  /** What the iterations were, if not sweeps. */
  readonly unit?: string
  /** Why the solver would stop short of the tolerance by itself, and what to do, if that is not rounding. */
  readonly stall?: string
}

/** A problem whose arguments have been checked. */
export interface Job<A> extends Pick<Terms, 'defaultTolerance' | 'keepsWitness' | 'refines'> {
  readonly tolerance: number
  /** An upper estimate of the numbers that the solve holds at once. */
  readonly numbers: number
  /** What else, beside cells and inputs, that estimate grows with. */
  readonly growsWith?: string
  solve(run: Run): Steps<Verdict<A>>
}

export type Tolerances = Pick<Job<unknown>, 'tolerance' | 'defaultTolerance' | 'refines'>

/** For a solver that runs on the executor alone: the caller's tolerance, or the default if the executor can reach that. */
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

/**
 * For a solver that proves a bound. It finishes in float64 whatever the executor, so any tolerance may be asked of it.
 * `share` tightens a default. On a float32 executor, the tolerance that that reaches by itself still counts as met.
 */
export function tolerancesOf(
  { executor, tolerance }: Execution & { readonly tolerance?: number },
  fallback: number,
  share = 1,
): Tolerances {
  if (tolerance !== undefined) return { tolerance: checkPositive('tolerance', tolerance), refines: true }
  return {
    tolerance: share * fallback,
    defaultTolerance: Math.max(fallback, executor?.finestTolerance ?? 0),
    refines: true,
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
function adviceFor<A>({ stopped }: Run, tolerance: number, { reached, roundOff = 0, unit, stall }: Verdict<A>): string {
  if (reached <= (stopped ? 1 : 8) * ROUND_OFF_REACH * roundOff) {
    const grows = unit ? '' : ', which grows with cost/epsilon,'
    return `rounding${grows} hides errors up to ${showBound(roundOff)} here; raise tolerance${unit ? '' : ' or epsilon'}`
  }
  const raise = `raise tolerance${unit ? '' : ' or epsilon'}`
  if (stopped) return `allow more iterations, or ${raise}`
  return stall ?? `the sweeps have stopped bringing it nearer to ${tolerance}; ${raise}`
}

export function failureOf<A>(run: Run, tolerance: number, verdict: Verdict<A>): SolverError<A> {
  const { result: last, reached, unit = 'sweeps' } = verdict
  const state = `after ${run.iterations} ${unit} the result is good to ${showBound(reached)}, not to the tolerance ${tolerance}`
  if (run.stopped === 'cancelled') return { kind: 'Cancelled', message: `cancelled: ${state}`, last, reached }
  const message = `not converged: ${state}; ${adviceFor(run, tolerance, verdict)}`
  return { kind: 'NotConverged', message, last, reached }
}

const gibibytes = (numbers: number) => (numbers / 2 ** 27).toFixed(1)

/** The float64 workspace on which a float32 solve is finished. A page may allow WebGPU and forbid WebAssembly. */
function openFloat64() {
  try {
    return nonBlocking(wasm).open()
  } catch (thrown) {
    refusalOf(thrown)
    return nonBlocking(reference).open()
  }
}

/** A problem that only a float32 executor can hold stays on it, and its bounds then count that executor's round-off. */
function runOf<A>(job: Job<A>, options: Execution, executor: Executor, opened: Evaluator[]): Run {
  const { tolerance, defaultTolerance, keepsWitness, refines, numbers } = job
  const { capacity, finestTolerance } = executor
  opened.push(new Evaluator(executor.open()))
  const terms = { defaultTolerance, keepsWitness, refines, spareNumbers: capacity - numbers }
  if (!(refines && finestTolerance > 0 && numbers <= wasm.capacity))
    return new Run(opened[0], tolerance, options, terms)
  opened.push(new Evaluator(openFloat64()))
  return new Run(opened[1], tolerance, options, {
    ...terms,
    spareNumbers: Math.min(capacity, wasm.capacity) - numbers,
    float32: { evaluator: opened[0], tolerance: finestTolerance },
  })
}

function* execute<A>(options: Execution, prepare: () => Job<A>): Steps<E.Either<SolverError<A>, A>> {
  const opened: Evaluator[] = []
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
    const run = runOf(job, options, executor, opened)
    const verdict = yield* job.solve(run)
    const tolerance = run.toleranceFor({ roundOff: 0, ...verdict })
    return verdict.reached <= tolerance ? E.right(verdict.result) : E.left(failureOf(run, tolerance, verdict))
  } catch (thrown) {
    return E.left(refusalOf(thrown))
  } finally {
    for (const evaluator of opened) evaluator.close()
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
