import { ones, type Algebra, type Arithmetic, type Effect, type Result } from '../algebra/algebra.js'
import { map, whenValid } from '../algebra/evaluation.js'
import { checkBarycenter } from '../algebra/problems.js'
import type { BarycenterProblem, Histogram, StopRule, WeightedInput } from '../algebra/problems.js'
import { iterate } from './iterate.js'
import { rowMarginals, toHistogram, type Scalings } from './scalings.js'

/**
 * One iteration of Algorithm 1. Each input has its own kernel. The parameter `K`, which only updates d, is the kernel on
 * the barycenter's support.
 */
export const debiasedStep =
  <V, K>(arithmetic: Arithmetic<V, K>, inputs: readonly WeightedInput<V, K>[], K: K) =>
  ({ b, d }: { readonly b: readonly V[]; readonly d: V }): Scalings<V> & { readonly d: V } => {
    const { apply, applyTransposed, geometricMean, over, sqrt, times } = arithmetic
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
      // d ← √(d ⊙ α / K d)
      d: sqrt(over(times(d, alpha), apply(K, d))),
    }
  }

/**
 * The barycenter (1) for S_ε, which is problem (22), by Algorithm 1 of Janati, Cuturi and Gramfort (2020).
 * As in Section 4, K must be symmetric and positive semi-definite. Only its symmetry is checked.
 */
export const debiasedBarycenter =
  <F extends Effect, V, K, R>(algebra: Algebra<F, V, K, R>, rule: StopRule) =>
  (problem: BarycenterProblem<V, K>): Result<F, Histogram<V>> =>
    whenValid(algebra.evaluation, checkBarycenter(problem, { symmetric: true }), ({ inputs, K, size }) => {
      const { apply, times } = algebra
      const step = debiasedStep(algebra, inputs, K)
      const last = iterate(algebra, rule, {
        start: { b: inputs.map(() => ones(algebra, size)), d: ones(algebra, size) },
        step,
        // The last equation is the fixed point of (⋆): d = α / K d.
        until: (state) => [...rowMarginals(algebra, inputs, state), [times(state.d, apply(K, state.d)), state.alpha]],
      })
      return map(algebra.evaluation, last, toHistogram(algebra, size))
    })
