import { ones, type Algebra, type Effect, type Result } from '../algebra/algebra.js'
import { map, whenValid } from '../algebra/evaluation.js'
import { checkSelfTransport, type StopRule, type TransportProblem } from '../algebra/problems.js'
import { iterate } from './iterate.js'

/**
 * The autocorrelation potential h of Proposition 1, which maximises (13), as exp(h/ε). It solves
 *
 *     exp(h/ε) ⊙ K (exp(h/ε) ⊙ α) = 1.
 *
 * With d = exp(h/ε) ⊙ α, the step is the iteration (⋆) of Section 4: d ← √(d ⊙ α / K d).
 */
export const symmetricSinkhorn =
  <F extends Effect, V, K, R>(algebra: Algebra<F, V, K, R>, rule: StopRule) =>
  (problem: Omit<TransportProblem<V, K>, 'beta'>): Result<F, { readonly expH: V }> =>
    whenValid(algebra.evaluation, checkSelfTransport(problem), ({ kernel: { K }, alpha }) => {
      const { apply, over, sqrt, times } = algebra
      const last = iterate(algebra, rule, {
        start: { expH: ones(algebra, alpha.size) },
        step: ({ expH }: { readonly expH: V }) => ({ expH: sqrt(over(expH, apply(K, times(expH, alpha.masses)))) }),
        until: ({ expH }) => {
          const d = times(expH, alpha.masses)
          return [[times(d, apply(K, d)), alpha.masses]]
        },
      })
      // The stop test does not see the cells where α is 0, so h is taken from its equation, which gives it in every cell.
      return map(algebra.evaluation, last, ({ expH }: { readonly expH: V }) => ({
        expH: over(ones(algebra, alpha.size), apply(K, times(expH, alpha.masses))),
      }))
    })
