// The variance equations of Theorems 1 to 3. Here t = ε′² = ε/2, x = S² is the barycenter's variance, and
// R(v) = √(t² + 4 v x). Each equation is rearranged so that nothing cancels, by R − t = 4 v x / (R + t).
import type { Numbers } from '../measures/checks.js'
import { extremes, sumOver } from '../measures/vectors.js'

export interface Variances {
  readonly variances: Numbers
  readonly weights: Numbers
  readonly epsilon: number
  readonly damping: number
}

/** Where a falling function crosses zero, to the last bit. */
function rootOfFalling(falling: (x: number) => number, low: number, high: number): number {
  for (let middle; (middle = low + (high - low) / 2) > low && middle < high;) {
    if (falling(middle) > 0) low = middle
    else high = middle
  }
  return high
}

const radical = (t: number, v: number, x: number) => Math.hypot(t, 2 * Math.sqrt(v) * Math.sqrt(x))

const average = ({ variances, weights }: Variances, term: (variance: number) => number) =>
  sumOver(variances.length, (k) => weights[k] * term(variances[k]))

/** Theorem 1: Σ w R(σ²) = 2x − t. */
export function lebesgueVariance(problem: Variances): number {
  const t = problem.epsilon / 2
  const [least, greatest] = extremes(problem.variances)
  return rootOfFalling((x) => average(problem, (v) => radical(t, v, x)) + t - 2 * x, least + t, greatest + t)
}

/** The same where damping may have carried the root past `high`. */
function rootAbove(falling: (x: number) => number, low: number, high: number): number {
  return falling(high) > 0 && high < Infinity ? rootAbove(falling, high, 2 * high) : rootOfFalling(falling, low, high)
}

/** Theorem 2: Σ w R(σ²) = 2x + t − λε. Without damping x is 0 once t ≥ Σ w σ². */
export function productVariance(problem: Variances): number {
  const t = problem.epsilon / 2
  const margin = average(problem, (v) => v - t)
  const spread = problem.damping * t
  if (margin <= 0 && spread === 0) return 0
  const farFromCollapse = (x: number) => average(problem, (v) => (2 * v) / (radical(t, v, x) + t)) - 1 + spread / x
  // Near the threshold that is 1 − 1, so the margin is taken out of it.
  const nearCollapse = (x: number) =>
    margin + t * (spread / x) - x * average(problem, (v) => ((2 * v) / (radical(t, v, x) + t)) ** 2)
  return (spread > 0 ? rootAbove : rootOfFalling)(
    margin > t ? farFromCollapse : nearCollapse,
    0,
    extremes(problem.variances)[1],
  )
}

/** Theorem 3: Σ w R(σ²) = R(x) − λε. */
export function debiasedVariance(problem: Variances): number {
  const t = problem.epsilon / 2
  const shrunk = (v: number, x: number) => v / (radical(t, v, x) + t)
  const falling = (x: number) => average(problem, (v) => shrunk(v, x)) - shrunk(x, x) + (problem.damping * t) / (2 * x)
  return (problem.damping > 0 ? rootAbove : rootOfFalling)(falling, ...extremes(problem.variances))
}
