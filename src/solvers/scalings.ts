// What the three barycenter algorithms have in common: the plans π_k = diag(a_k) K diag(b_k).
import type { Arithmetic } from '../algebra/algebra.js'
import type { Histogram, WeightedInput } from '../algebra/problems.js'
import type { Equation } from './iterate.js'

export interface Scalings<V> {
  readonly a: readonly V[]
  /** Kᵀa_k */
  readonly Kta: readonly V[]
  readonly alpha: V
  readonly b: readonly V[]
}

/** π_k𝟙 = α_k for each k: the sets C_k of (6). The other constraints, π_kᵀ𝟙 = α, hold after every step. */
export const rowMarginals = <V, K>(
  { apply, times }: Arithmetic<V, K>,
  inputs: readonly WeightedInput<V, K>[],
  { a, b }: Scalings<V>,
): Equation<V>[] => inputs.map(({ masses, K }, k) => [times(a[k], apply(K, b[k])), masses])

/** The mass of the last α is 1 only to within the tolerance, and a histogram's must be 1. */
export const toHistogram =
  <V, K>({ normalize }: Arithmetic<V, K>, size: number) =>
  ({ alpha }: Scalings<V>): Histogram<V> => ({ masses: normalize(alpha), size })
