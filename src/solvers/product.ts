import { ones, type Algebra, type Arithmetic, type Effect, type Result } from '../algebra/algebra.js'
import { map, whenValid } from '../algebra/evaluation.js'
import { checkBarycenter } from '../algebra/problems.js'
import type { BarycenterProblem, Histogram, StopRule, WeightedInput } from '../algebra/problems.js'
import { iterate } from './iterate.js'
import { rowMarginals, toHistogram, type Scalings } from './scalings.js'

/**
 * By (7), OT^⊗(α_k, α) is OT^U(α_k, α) − ε KL(α | U) plus a constant. Linearising that concave term at a histogram d
 * leaves problem (6) with the kernel K diag(d). The paper gives no listing: Appendix F.1 solves that problem by IBP,
 * moves d to the solution and repeats. This moves d after every iteration of IBP, as Algorithm 1 does with its own d.
 */
export const productStep =
  <V, K>(arithmetic: Arithmetic<V, K>, inputs: readonly WeightedInput<V, K>[]) =>
  ({ b, d }: { readonly b: readonly V[]; readonly d: V }): Scalings<V> & { readonly d: V; readonly lastD: V } => {
    const { apply, applyTransposed, geometricMean, normalize, over, times } = arithmetic
    const w = inputs.map(({ weight }) => weight)
    // a_k ← α_k / K b_k
    const a = inputs.map(({ masses, K }, k) => over(masses, apply(K, b[k])))
    // α ← d ⊙ Π (Kᵀa_k)^w_k
    const Kta = inputs.map(({ K }, k) => applyTransposed(K, a[k]))
    const alpha = times(d, geometricMean(Kta, w))
    return {
      a,
      Kta,
      alpha,
      // b_k ← α / Kᵀa_k
      b: Kta.map((each) => over(alpha, each)),
      // d ← α / Σ α. Without the division, the total mass of α oscillates for ever.
      d: normalize(alpha),
      lastD: d,
    }
  }

/** The barycenter (1) for OT^⊗. At a small ε the iteration can cycle, and the result is then `NotConverged`. */
export const productBarycenter =
  <F extends Effect, V, K, R>(algebra: Algebra<F, V, K, R>, rule: StopRule) =>
  (problem: BarycenterProblem<V, K>): Result<F, Histogram<V>> =>
    whenValid(algebra.evaluation, checkBarycenter(problem), ({ inputs, size }) => {
      const step = productStep(algebra, inputs)
      const last = iterate(algebra, rule, {
        start: { b: inputs.map(() => ones(algebra, size)), d: ones(algebra, size) },
        step,
        // The last equation says that the concave term was linearised at the solution itself.
        until: (state) => [...rowMarginals(algebra, inputs, state), [state.lastD, state.alpha]],
      })
      return map(algebra.evaluation, last, toHistogram(algebra, size))
    })
