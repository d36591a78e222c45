// The "repeat … until convergence" of every algorithm. The listings give no test, and Section 5 uses the relative change
// of the barycenter. This uses the residuals of the fixed-point equations.
import * as E from 'fp-ts/lib/Either.js'
import type { Algebra, Effect, PaperError, Result } from '../algebra/algebra.js'
import { map, sequence, whenValid } from '../algebra/evaluation.js'
import { checkStopRule, type StopRule } from '../algebra/problems.js'

/** The two sides of an equation between vectors. */
export type Equation<V> = readonly [V, V]

export interface Iteration<V, Start, State extends Start> {
  readonly start: NoInfer<Start>
  readonly step: (state: Start) => State
  /** The equations that hold at a fixed point. The residual is the largest L1 distance between the sides of one. */
  readonly until: (state: State) => readonly Equation<V>[]
}

/** The first state whose residual is within the tolerance, or `NotConverged`. */
export function iterate<F extends Effect, V, K, R, Start, State extends Start>(
  { evaluation, distance }: Algebra<F, V, K, R>,
  rule: StopRule,
  { start, step, until }: Iteration<V, Start, State>,
): Result<F, State> {
  const { chainRec, flatMap, fromEither } = evaluation
  const residual = (state: State): Result<F, number> => {
    const distances = until(state).map(([left, right]) => distance(left, right))
    return map(evaluation, sequence<F, number>(evaluation, distances), (all) => all.reduce((x, y) => Math.max(x, y)))
  }
  return whenValid(evaluation, checkStopRule(rule), ({ tolerance, maxIterations }) =>
    chainRec({ state: step(start), count: 1 }, ({ state, count }) =>
      flatMap(residual(state), (reached: number) => {
        type Next = E.Either<{ state: State; count: number }, State>
        if (reached <= tolerance) return fromEither<Next>(E.right(E.right(state)))
        if (count >= maxIterations) return fromEither<Next>(E.left(notConverged(state, count, reached, tolerance)))
        return fromEither<Next>(E.right(E.left({ state: step(state), count: count + 1 })))
      }),
    ),
  )
}

const notConverged = (last: unknown, count: number, reached: number, tolerance: number): PaperError => ({
  kind: 'NotConverged',
  message:
    `not converged: after ${count} iterations the residual is ${reached.toExponential(1)}, and the tolerance is ` +
    `${tolerance}; raise maxIterations, tolerance or epsilon`,
  last,
  reached,
})
