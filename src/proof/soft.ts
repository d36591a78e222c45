// Soft means, whose rounding does not grow with their scale.
import { exactly, exp, logSumExp, magnitude, minus, plus, sum, times, type Interval } from './interval.js'

const ONE = exactly(1)
/** Up to here the series below hold. */
const NEAR = 0.02
/** Up to here an exponential is finite. */
const FAR = 600
/** Holds the ratio of either series' whole tail to the first term of that tail. */
const TAIL: Interval = [0.9, 1.1]

/** 1/x, for an x that is not 0. */
export const inverse = (x: Interval): Interval => times([1 / x[1], 1 / x[0]], [1 - Number.EPSILON, 1 + Number.EPSILON])
const RECIPROCALS = Array.from({ length: 11 }, (_, k) => inverse(exactly(k)))

/** e^x − 1 */
export function expm1(x: Interval): Interval {
  if (!(magnitude(x)[1] <= NEAR)) return minus(exp(x), ONE)
  let series = TAIL
  for (let k = 8; k >= 2; k--) series = plus(ONE, times(times(x, RECIPROCALS[k]), series))
  return times(x, series)
}

/** log(1 + x), for an x that is near 0. */
function log1p(x: Interval): Interval {
  let series = times(TAIL, RECIPROCALS[10])
  for (let k = 9; k >= 1; k--) series = minus(RECIPROCALS[k], times(x, series))
  return times(x, series)
}

/** A share of a total of exactly 1, and its logarithm. */
export type Share = readonly [share: Interval, logShare: Interval]

/** scale · log Σ share e^(value/scale): a soft maximum, or for a negative scale a soft minimum. */
export function softMean(shares: readonly Share[], values: readonly Interval[], scale: Interval): Interval {
  const heaviest = shares.reduce((best, [share], i) => (share[1] > shares[best][0][1] ? i : best), 0)
  const [centre, rate] = [exactly(values[heaviest][1]), inverse(scale)]
  const exponents = values.map((value) => times(minus(value, centre), rate))
  // A far value with next to no share must not cost the others their digits.
  const excess = exponents.every((x) => magnitude(x)[1] <= FAR)
    ? sum(shares.length, (i) => times(shares[i][0], expm1(exponents[i])))
    : ONE
  const logMean =
    magnitude(excess)[1] <= NEAR ? log1p(excess) : logSumExp(exponents.map((x, i) => plus(shares[i][1], x)))
  return plus(centre, times(scale, logMean))
}
