import * as E from 'fp-ts/lib/Either.js'
import type { Algebra, Effect, Evaluation, PaperError, Result } from './algebra.js'

/** The evaluation of every instance that computes its numbers at once. Its results are `Either`s. */
export const synchronous: Evaluation<'Either'> = {
  fromEither: (either) => either,
  flatMap: (result, next) => E.flatMap(result, next),
  chainRec: (start, step) => E.ChainRec.chainRec(start, step),
}

export const map = <F extends Effect, A, B>(
  { flatMap, fromEither }: Evaluation<F>,
  result: Result<F, A>,
  change: (value: A) => B,
): Result<F, B> => flatMap<A, B>(result, (value) => fromEither(E.right(change(value))))

/** The values of all the results, in order, or the first error. */
export const sequence = <F extends Effect, A>(
  evaluation: Evaluation<F>,
  results: readonly Result<F, A>[],
): Result<F, readonly A[]> =>
  evaluation.chainRec<readonly A[], readonly A[]>([], (values) =>
    values.length === results.length
      ? evaluation.fromEither(E.right(E.right(values)))
      : map(evaluation, results[values.length], (value: A) => E.left([...values, value])),
  )

/** Σ c_i r_i, for terms that may each fail. */
export const sumOf = <F extends Effect, V, K, R>(
  { evaluation, linearCombination }: Algebra<F, V, K, R>,
  terms: readonly (readonly [coefficient: number, value: Result<F, R>])[],
): Result<F, R> => {
  const coefficients = terms.map(([coefficient]) => coefficient)
  const results = terms.map(([, value]) => value)
  return map(evaluation, sequence<F, R>(evaluation, results), (values) => linearCombination(coefficients, values))
}

/** Goes on with an argument that has passed its check. */
export const whenValid = <F extends Effect, A, B>(
  { flatMap, fromEither }: Evaluation<F>,
  checked: E.Either<PaperError, A>,
  next: (value: A) => Result<F, B>,
): Result<F, B> => flatMap<A, B>(fromEither(checked), next)
