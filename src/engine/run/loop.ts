// The one loop of every solver, and the only ways in which a solver meets its evaluator.
import { fromLogs, type Field } from '../../fields/algebra.js'
import type { Read } from '../../fields/evaluator.js'
import { awaited, type Run, type Steps } from './run.js'

/** What a step gives to end its loop. */
class Done<R> {
  constructor(readonly result: R) {}
}

export type Next<S, R> = S | Done<R>

export const done = <R>(result: R): Done<R> => new Done(result)

/** A value, or the steps that lead to it. */
export type Eventually<A> = A | Steps<A>

const isSteps = <A>(value: Eventually<A>): value is Steps<A> =>
  typeof (value as Partial<Steps<A>> | undefined)?.throw === 'function'

export function* eventually<A>(value: Eventually<A>): Steps<A> {
  return isSteps(value) ? yield* value : value
}

export function* after<A, B>(value: Eventually<A>, next: (value: A) => B): Steps<B> {
  return next(yield* eventually(value))
}

/**
 * Steps from state to state until one is `done`. Each state's fields are computed, and all others that `start` or a step
 * has made are released. So a step needs no care for memory, and whatever a state holds stays as it is.
 */
export function* loop<S, R>(
  { evaluator }: Run,
  start: () => Eventually<S>,
  step: (state: NoInfer<S>) => Eventually<Next<NoInfer<S>, R>>,
): Steps<R> {
  evaluator.openScope()
  for (let pending: Eventually<Next<S, R>> = start(); ;) {
    const next: Next<S, R> = isSteps(pending) ? yield* pending : pending
    evaluator.keepOnly(next instanceof Done ? next.result : next)
    if (next instanceof Done) {
      evaluator.closeScope()
      return next.result
    }
    pending = step(next)
  }
}

/** Releases every field that `work` makes, but for those that it gives. */
export function* scoped<A>({ evaluator }: Run, work: () => Eventually<A>): Steps<A> {
  evaluator.openScope()
  const pending = work()
  const result = isSteps(pending) ? yield* pending : pending
  evaluator.keepOnly(result)
  evaluator.closeScope()
  return result
}

/** The numbers of nested scalars. Name in `kept` the fields behind them that will be needed again. */
export const read = <const T>({ evaluator }: Run, scalars: T, kept?: unknown): Steps<Read<T>> =>
  awaited(evaluator.read(scalars, kept))

/** Computes nested fields that will be needed many times. */
export const store = <T>({ evaluator }: Run, fields: T): T => evaluator.store(fields)

/** A field's logarithms. */
export const download = ({ evaluator }: Run, field: Field): Steps<Float64Array> => awaited(evaluator.download(field))

/** `work` on each item, one after another. */
export function* inTurn<A, B>(items: readonly A[], work: (item: A, index: number) => Steps<B>): Steps<B[]> {
  const results: B[] = []
  for (const [index, item] of items.entries()) results.push(yield* work(item, index))
  return results
}

export const downloadAll = (run: Run, fields: readonly Field[]): Steps<Float64Array[]> =>
  inTurn(fields, (field) => download(run, field))

/**
 * Copies of fields that an executor will place anew. Small fields that outlive large ones lie in the gaps that those
 * leave, so that the next large ones no longer fit there and the heap grows.
 */
export function* relocated(run: Run, fields: readonly Field[]): Steps<Field[]> {
  return (yield* downloadAll(run, fields)).map(fromLogs)
}

export function* downloadMasses(run: Run, field: Field): Steps<Float64Array> {
  const masses = yield* download(run, field)
  for (let i = 0; i < masses.length; i++) masses[i] = Math.exp(masses[i])
  return masses
}
