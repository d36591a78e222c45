import * as E from 'fp-ts/lib/Either.js'
import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import type { Inferred } from './inference.js'

/** An argument that makes no sense. The message names it, its value and what to do. */
export interface InvalidInput {
  readonly kind: 'InvalidInput'
  readonly message: string
}

/** A sound request that this package, or this machine, cannot serve. */
export interface Unsupported {
  readonly kind: 'Unsupported'
  readonly message: string
}

/** A problem past a size limit, which the message states. */
export interface TooLarge {
  readonly kind: 'TooLarge'
  readonly message: string
}

/** The executor broke down in the middle of a solve. */
export interface ExecutorFailed {
  readonly kind: 'ExecutorFailed'
  readonly message: string
}

interface Unfinished<A> {
  readonly message: string
  /** The result as it stood when the solver stopped. */
  readonly last: A
  /** The tolerance that `last` does meet. */
  readonly reached: number
}

/** The solver stopped short of the tolerance. */
export interface NotConverged<A> extends Unfinished<A> {
  readonly kind: 'NotConverged'
}

/** The caller's signal stopped the solver. */
export interface Cancelled<A> extends Unfinished<A> {
  readonly kind: 'Cancelled'
}

/** An error that comes with no result. */
export type Refusal = InvalidInput | Unsupported | TooLarge | ExecutorFailed

/** Every error of a solver whose result is an `A`. */
export type SolverError<A> = Refusal | NotConverged<A> | Cancelled<A>

/** What `unwrap` throws. `error` is the tagged value that the `Left` held. */
export class SinkhornError extends Error {
  override readonly name = 'SinkhornError'

  constructor(readonly error: SolverError<unknown>) {
    super(error.message)
  }
}

/** Admits a task only as one member of a union `R`, so that a forgotten `await` is still a compile error. */
type PossibleTask<R, A> = unknown extends R
  ? never
  : [R] extends [() => unknown]
    ? never
    : TaskEither<SolverError<unknown>, A>

/**
 * The value of a `Right`; a `Left` is thrown as a `SinkhornError`. It also accepts an outcome whose type does not say
 * whether the executor is synchronous, and throws if that outcome turns out to be a task.
 */
export function unwrap<A, R = unknown>(result: Inferred<R, E.Either<SolverError<unknown>, A> | PossibleTask<R, A>>): A
export function unwrap<A>(result: E.Either<SolverError<unknown>, A> | TaskEither<SolverError<unknown>, A>): A {
  if (typeof result === 'function') {
    const message = 'unwrap was given a task, which has not run yet. Write unwrap(await task()).'
    throw new SinkhornError({ kind: 'InvalidInput', message })
  }
  if (E.isLeft(result)) throw new SinkhornError(result.left)
  return result.right
}

// A class of its own, so that a caller's `unwrap` inside a callback is not mistaken for our refusal.
class Refused extends Error {
  constructor(readonly refusal: Refusal) {
    super(refusal.message)
  }
}

/** Leaves for the nearest `attempt`. Checks use it so that only the public functions handle `Either`. */
export function refuse(kind: Refusal['kind'], message: string): never {
  throw new Refused({ kind, message })
}

export function invalid(message: string): never {
  refuse('InvalidInput', message)
}

/** Refuses two options that are each valid, but that no solver takes together. `alternative` is a way to keep the first. */
export function cannotCombine(option: string, other: string, alternative?: string): never {
  const advice = alternative ? `${alternative}, or remove` : 'Remove'
  refuse('Unsupported', `${option} cannot be combined with ${other}. ${advice} ${option}.`)
}

/** The refusal that was thrown. Anything else is a bug or the caller's own, and is thrown on. */
export function refusalOf(thrown: unknown): Refusal {
  if (thrown instanceof Refused) return thrown.refusal
  throw thrown
}

export function attempt<A>(body: () => A): E.Either<Refusal, A> {
  try {
    return E.right(body())
  } catch (thrown) {
    return E.left(refusalOf(thrown))
  }
}

/** The reverse of `attempt`, for calling one public function inside another. */
export function accepted<A>(result: E.Either<Refusal, A>): A {
  return E.isRight(result) ? result.right : refuse(result.left.kind, result.left.message)
}
