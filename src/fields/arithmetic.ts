import type { Arithmetic } from '../algebra/algebra.js'
import { apply, geometricMean, normalized, over, sqrt, times, transpose, type Field, type Kernel } from './algebra.js'

/** The part of `Algebra` that reads no number, and so needs no executor. Each result is computed only when it is needed. */
export const fieldArithmetic: Arithmetic<Field, Kernel> = {
  times: (x, y) => times(x, y),
  over,
  sqrt,
  geometricMean,
  normalize: normalized,
  apply,
  applyTransposed: (K, x) => apply(transpose(K), x),
}
