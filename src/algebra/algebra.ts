import type { Either } from 'fp-ts/lib/Either.js'
import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import type { Numbers } from '../measures/checks.js'
import type { NotConverged, Refusal } from '../measures/errors.js'

/** In a `NotConverged`, `last` is the last state of the iteration that failed, and `reached` is its residual. */
export type PaperError = Refusal | NotConverged<unknown>

/** The fp-ts type in which an instance gives its results: at once, or as a task. */
export type Effect = 'Either' | 'TaskEither'

export type Result<F extends Effect, A> = F extends 'Either' ? Either<PaperError, A> : TaskEither<PaperError, A>

/** What one iteration needs. `V` is a vector of non-negative numbers, and `K` is a matrix of positive ones. */
export interface Arithmetic<V, K> {
  /** x ⊙ y */
  readonly times: (x: V, y: V) => V
  /** x / y, entry by entry, for a positive y. */
  readonly over: (x: V, y: V) => V
  /** √x, entry by entry. */
  readonly sqrt: (x: V) => V
  /** Π x_k^w_k, entry by entry, for positive vectors and non-negative weights that sum to 1. */
  readonly geometricMean: (xs: readonly V[], weights: readonly number[]) => V
  /** x / Σ x */
  readonly normalize: (x: V) => V
  /** K x */
  readonly apply: (kernel: K, x: V) => V
  /** Kᵀ x */
  readonly applyTransposed: (kernel: K, x: V) => V
}

/** How results are sequenced. It is a parameter because reading a number from a GPU has to wait. */
export interface Evaluation<F extends Effect> {
  readonly fromEither: <A>(either: Either<PaperError, A>) => Result<F, A>
  readonly flatMap: <A, B>(result: Result<F, A>, next: (value: A) => Result<F, B>) => Result<F, B>
  /** Repeats `step` while it gives `left(state)`, until it gives `right(value)`. The stack must not grow. */
  readonly chainRec: <S, A>(start: S, step: (state: S) => Result<F, Either<S, A>>) => Result<F, A>
}

/**
 * Every operation that the paper's algorithms use. `R` is a real number. No operation may change its arguments, and
 * none has to check them. `algebraLaws` tests an instance.
 */
export interface Algebra<F extends Effect, V, K, R> extends Arithmetic<V, K> {
  readonly evaluation: Evaluation<F>
  /** The vector with these non-negative entries. */
  readonly vector: (entries: Numbers) => V
  /** K = exp(−C/ε), entry by entry. */
  readonly kernel: (cost: readonly Numbers[], epsilon: number) => K
  /** ⟨masses, log x⟩, with 0 · log 0 = 0. */
  readonly meanLog: (masses: V, x: V) => Result<F, R>
  /** ‖x − y‖₁ */
  readonly distance: (x: V, y: V) => Result<F, number>
  /** Σ c_i r_i */
  readonly linearCombination: (coefficients: readonly number[], values: readonly R[]) => R
  /** The entries, rounded to float64. */
  readonly toNumbers: (x: V) => Result<F, readonly number[]>
  readonly toNumber: (value: R) => number
}

/** The vector 𝟙. */
export const ones = <V>({ vector }: { readonly vector: (entries: Numbers) => V }, size: number): V =>
  vector(new Float64Array(size).fill(1))
