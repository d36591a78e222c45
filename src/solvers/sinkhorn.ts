import { ones, type Algebra, type Effect, type Result } from '../algebra/algebra.js'
import { whenValid } from '../algebra/evaluation.js'
import { checkTransport, type StopRule, type TransportProblem } from '../algebra/problems.js'
import { iterate } from './iterate.js'

/** The dual potentials f and g of (10), as exp(f/ε) and exp(g/ε). */
export interface Potentials<V> {
  readonly expF: V
  readonly expG: V
}

/**
 * Sinkhorn's algorithm (Cuturi 2013). It solves each of the equations (11) in turn:
 *
 *     exp(f/ε) ⊙ K (exp(g/ε) ⊙ β) = 1,    exp(g/ε) ⊙ Kᵀ(exp(f/ε) ⊙ α) = 1.
 */
export const sinkhorn =
  <F extends Effect, V, K, R>(algebra: Algebra<F, V, K, R>, rule: StopRule) =>
  (problem: TransportProblem<V, K>): Result<F, Potentials<V>> =>
    whenValid(algebra.evaluation, checkTransport(problem), ({ kernel: { K }, alpha, beta }) => {
      const { apply, applyTransposed, over, times } = algebra
      const [onesOnRows, onesOnColumns] = [ones(algebra, alpha.size), ones(algebra, beta.size)]
      return iterate(algebra, rule, {
        start: { expG: onesOnColumns },
        step: ({ expG }: { readonly expG: V }): Potentials<V> => {
          const expF = over(onesOnRows, apply(K, times(expG, beta.masses)))
          return { expF, expG: over(onesOnColumns, applyTransposed(K, times(expF, alpha.masses))) }
        },
        // The second equation holds after every step. The first, multiplied by α, says that π𝟙 = α.
        until: ({ expF, expG }) => [
          [times(times(expF, alpha.masses), apply(K, times(expG, beta.masses))), alpha.masses],
        ],
      })
    })
