import type { Algebra, Effect, Result } from '../algebra/algebra.js'
import { sumOf, whenValid } from '../algebra/evaluation.js'
import { checkTransport, type StopRule, type TransportProblem } from '../algebra/problems.js'
import { symmetricSinkhorn } from '../solvers/symmetric.js'
import { otProduct } from './entropic-ot.js'

/** Proposition 1: OT^⊗(α, α) = 2 ⟨α, h⟩. */
const otSelf =
  <F extends Effect, V, K, R>(algebra: Algebra<F, V, K, R>, rule: StopRule) =>
  ({ kernel, alpha }: Omit<TransportProblem<V, K>, 'beta'>): Result<F, R> =>
    algebra.evaluation.flatMap(
      symmetricSinkhorn(algebra, rule)({ kernel, alpha }),
      ({ expH }: { readonly expH: V }) => {
        const meanH = sumOf(algebra, [[kernel.epsilon, algebra.meanLog(alpha.masses, expH)]])
        return sumOf(algebra, [[2, meanH]])
      },
    )

/**
 * The Sinkhorn divergence, as Section 2 defines it just above (9):
 *
 *     S_ε(α, β) = OT^⊗(α, β) − (OT^⊗(α, α) + OT^⊗(β, β)) / 2.
 *
 * By (9), OT^U and OT^L give the same value. Both histograms lie on one support, and the cost must be symmetric.
 */
export const sinkhornDivergence =
  <F extends Effect, V, K, R>(algebra: Algebra<F, V, K, R>, rule: StopRule) =>
  (problem: TransportProblem<V, K>): Result<F, R> =>
    whenValid(algebra.evaluation, checkTransport(problem, { symmetric: true }), ({ kernel, alpha, beta }) =>
      sumOf(algebra, [
        [1, otProduct(algebra, rule)({ kernel, alpha, beta })],
        [-1 / 2, otSelf(algebra, rule)({ kernel, alpha })],
        [-1 / 2, otSelf(algebra, rule)({ kernel, alpha: beta })],
      ]),
    )
