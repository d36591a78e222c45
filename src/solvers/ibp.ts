import { ones, type Algebra, type Arithmetic, type Effect, type Result } from '../algebra/algebra.js'
import { map, whenValid } from '../algebra/evaluation.js'
import { checkBarycenter } from '../algebra/problems.js'
import type { BarycenterProblem, Histogram, StopRule, WeightedInput } from '../algebra/problems.js'
import { iterate } from './iterate.js'
import { rowMarginals, toHistogram, type Scalings } from './scalings.js'

/** One iteration of Algorithm 2, in Appendix D. */
export const ibpStep =
  <V, K>({ apply, applyTransposed, geometricMean, over }: Arithmetic<V, K>, inputs: readonly WeightedInput<V, K>[]) =>
  ({ b }: { readonly b: readonly V[] }): Scalings<V> => {
    const w = inputs.map(({ weight }) => weight)
    // a_k ← α_k / K b_k
    const a = inputs.map(({ masses, K }, k) => over(masses, apply(K, b[k])))
    // α ← Π (Kᵀa_k)^w_k
    const Kta = inputs.map(({ K }, k) => applyTransposed(K, a[k]))
    const alpha = geometricMean(Kta, w)
    // b_k ← α / Kᵀa_k
    return { a, Kta, alpha, b: Kta.map((each) => over(alpha, each)) }
  }

/** The barycenter (1) for OT^U, which is problem (6), by iterative Bregman projections (Benamou et al. 2015). */
export const ibpBarycenter =
  <F extends Effect, V, K, R>(algebra: Algebra<F, V, K, R>, rule: StopRule) =>
  (problem: BarycenterProblem<V, K>): Result<F, Histogram<V>> =>
    whenValid(algebra.evaluation, checkBarycenter(problem), ({ inputs, size }) => {
      const step = ibpStep(algebra, inputs)
      const last = iterate(algebra, rule, {
        start: { b: inputs.map(() => ones(algebra, size)) },
        step,
        until: (state) => rowMarginals(algebra, inputs, state),
      })
      return map(algebra.evaluation, last, toHistogram(algebra, size))
    })
