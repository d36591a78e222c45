// Interval arithmetic, rounded outwards. −∞ stands for log 0. A NaN spreads, and ends in a refusal.
import * as near from './elementary.js'

/** Holds the true value. */
export type Interval = readonly [low: number, high: number]

/** At least one float further than x, and so past the real number that was rounded to x. */
export const up = (x: number): number => (x === -Infinity ? x : x + (Math.abs(x) * Number.EPSILON + Number.MIN_VALUE))
export const down = (x: number): number => Math.min(-up(-x), Number.MAX_VALUE)

export const exactly = (x: number): Interval => [x, x]
export const LOG_ZERO = exactly(-Infinity)

export const plus = (x: Interval, y: Interval): Interval => [down(x[0] + y[0]), up(x[1] + y[1])]
export const minus = (x: Interval, y: Interval): Interval => plus(x, [-y[1], -y[0]])
export const widened = (x: Interval, error: number): Interval => plus(x, [-error, error])
export const magnitude = ([low, high]: Interval): Interval => exactly(Math.max(-low, high))

export function times(x: Interval, y: Interval): Interval {
  const corners = [x[0] * y[0], x[0] * y[1], x[1] * y[0], x[1] * y[1]]
  return [down(Math.min(...corners)), up(Math.max(...corners))]
}

/** For x ≥ 0 and y > 0. */
export const over = (x: Interval, y: Interval): Interval => [Math.max(0, down(x[0] / y[1])), up(x[1] / y[0])]

export function exp([low, high]: Interval): Interval {
  const { EXP_LIMIT, EXP_ERROR } = near
  return [
    low < -EXP_LIMIT ? 0 : down(near.exp(Math.min(low, EXP_LIMIT)) * (1 - 2 * EXP_ERROR)),
    high > EXP_LIMIT ? Infinity : up(near.exp(Math.max(high, -EXP_LIMIT)) * (1 + 2 * EXP_ERROR)),
  ]
}

/** For x ≥ 0. */
export function log([low, high]: Interval): Interval {
  const error = [1 - 2 * near.LOG_ERROR, 1 + 2 * near.LOG_ERROR] as const
  const at = (x: number) => (x <= 0 ? LOG_ZERO : x < Infinity ? times(exactly(near.log(x)), error) : exactly(x))
  return [at(low)[0], at(high)[1]]
}

/** Σ term(i) for i in [from, to), by halves, so that it widens with the logarithm of their number. */
export function sum(to: number, term: (i: number) => Interval, from = 0): Interval {
  if (to - from <= 1) return to > from ? term(from) : exactly(0)
  const middle = Math.floor((from + to) / 2)
  return plus(sum(middle, term, from), sum(to, term, middle))
}

/** The greatest upper end. */
export const highest = (xs: readonly Interval[]): number => xs.reduce((top, x) => Math.max(top, x[1]), -Infinity)

/** λ log mean e^(x/λ) from above, which is the greatest x if λ is 0. */
export function softened(xs: readonly Interval[], temperature: number): number {
  const top = highest(xs)
  if (temperature === 0) return top
  const total = sum(xs.length, (i) => exp(exactly(up(Math.min(0, up(xs[i][1] - top)) / temperature))))
  return plus(exactly(top), times(exactly(temperature), minus(log(total), log(exactly(xs.length)))))[1]
}

/** log Σ e^x */
export function logSumExp(xs: readonly Interval[]): Interval {
  const top = exactly(highest(xs))
  return plus(top, log(sum(xs.length, (i) => exp(minus(xs[i], top)))))
}
