import type { Numbers } from '../measures/checks.js'
import { refuse } from '../measures/errors.js'
import { sumOver } from '../measures/vectors.js'
import { largestEntry, matrixOf, sandwich, spectrumOf, type Matrix } from './matrices.js'

/** The error about halves each step, so this is several times what float64 needs, and the steps are cheap. */
const STEPS = 200

/**
 * The B with Σ w (B^½ A B^½ + q²)^½ = (B² + q²)^½ − λε/2, where q = ε/4, by the fixed-point iteration of Janati, Muzellec,
 * Peyré and Cuturi (2020). q is taken off both sides, so that a large ε cancels nothing.
 */
export function debiasedCovariance(
  covariances: readonly Matrix[],
  weights: Numbers,
  epsilon: number,
  damping = 0,
): number[][] {
  const [q, lift] = [epsilon / 4, (damping * epsilon) / 2]
  const average = (matrices: readonly Matrix[]) =>
    matrixOf(matrices[0].length, (i, j) => sumOver(matrices.length, (k) => weights[k] * matrices[k][i][j]))
  let covariance = average(covariances)
  let change = Infinity
  for (let step = 0; step < STEPS && change > 1e-15; step++) {
    const root = spectrumOf(covariance).map(Math.sqrt)
    const left = average(
      covariances.map((input) => spectrumOf(sandwich(root, input)).map((m) => m / (Math.hypot(Math.sqrt(m), q) + q))),
    )
    const next = spectrumOf(left).map((side) => Math.sqrt(side + lift) * Math.sqrt(side + lift + 2 * q))
    change = largestEntry(matrixOf(next.length, (i, j) => next[i][j] - covariance[i][j])) / largestEntry(next)
    covariance = next
  }
  if (!(change < 1e-9))
    refuse('Unsupported', 'the covariances are too near singular for float64; rescale the coordinates')
  return covariance
}
