import { apply, fromLogs, logSum, times, type Field, type Kernel, type Scalar } from '../../fields/algebra.js'
import type { Geometry } from '../../geometry/geometry.js'
import { tabulate } from '../../measures/vectors.js'

/** The kernel K between the barycenter's own cells, which the equation d ⊙ K d = α uses. */
export interface DebiasingKernel {
  /** K x */
  apply(x: Field): Field
  /** x_j · K_jj^power */
  timesDiagonal(x: Field, power: number): Field
}

/** K's diagonal is 1 for every cost but a matrix. An objective that is not debiased may have no square matrix at all. */
export const debiasingKernel = (K: Kernel, geometry: Geometry, isDebiased: boolean): DebiasingKernel => ({
  apply: (x) => apply(K, x),
  timesDiagonal: (x, power) =>
    geometry.kind === 'matrix' && isDebiased
      ? times(x, fromLogs(tabulate(x.size, (j) => (-power * geometry.matrix[j][j]) / geometry.epsilon)))
      : x,
})

/** diag(t) K diag(t) */
export const rescaledKernel = (K: DebiasingKernel, t: Field): DebiasingKernel => ({
  apply: (x) => times(K.apply(times(x, t)), t),
  timesDiagonal: (x, power) => times(K.timesDiagonal(x, power), t, 2 * power),
})

/** K x, and log ⟨x, K x⟩. Both bounds on the debiased objective need those of d, and may share them. */
export interface Square {
  readonly smoothed: Field
  readonly logSquare: Scalar
}

export const squareOf = (K: DebiasingKernel, x: Field, smoothed = K.apply(x)): Square => ({
  smoothed,
  logSquare: logSum(times(x, smoothed)),
})
