// A Gaussian is the convolution of two narrower ones. In units of √ε:
//   exp(−(x − y)²) = (2/√π) ∫ exp(−2(x − z)²) exp(−2(z − y)²) dz.
// On a grid much finer than √ε a sum over a few z is far cheaper than K. Every term is positive, and the integrand is
// the same bump for every pair, so each entry of K keeps a relative error under 1e-16, however small it is.
import { tabulate } from '../../measures/vectors.js'

/** By Poisson's formula the sum is off by 2 exp(−π² / 4 STEP²) = 1e-17. */
const STEP = 0.25
/** Beyond this from (x + y)/2 lies erfc(2 MARGIN) = 2e-17 of the bump. */
const MARGIN = 3

export const LOG_MIDPOINT_WEIGHT = Math.log((2 * STEP) / Math.sqrt(Math.PI))

const ends = (xs: Float64Array, ys: Float64Array) => [
  // A multiple of the step, so that no midpoint is rounded.
  STEP * Math.floor(((xs[0] + ys[0]) / 2 - MARGIN) / STEP),
  (xs[xs.length - 1] + ys[ys.length - 1]) / 2 + MARGIN,
]

export function midpointCount(xs: Float64Array, ys: Float64Array): number {
  const [first, last] = ends(xs, ys)
  return Math.ceil((last - first) / STEP) + 1
}

/** The z that serve two increasing axes. */
export function midpoints(xs: Float64Array, ys: Float64Array): Float64Array {
  const [first] = ends(xs, ys)
  return tabulate(midpointCount(xs, ys), (i) => first + i * STEP)
}
