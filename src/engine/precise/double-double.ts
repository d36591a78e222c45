// Double-double arithmetic (Dekker 1971): a number is the sum of two floats, which gives it about 31 digits.

export type Precise = readonly [high: number, low: number]

/**
 * Each operation here is right to this share of its operands' size. `exp` is right to this share of its result times
 * 1 + |x|, and `log` to this times 1 + |log x|.
 */
export const PRECISION = 2 ** -100

export const precise = (x: number): Precise => [x, 0]
export const ZERO = precise(0)
export const ONE = precise(1)
export const LOG_ZERO = precise(-Infinity)
const LOG_TWO: Precise = [Math.LN2, 2.3190468138462996e-17]

function joined(large: number, small: number): Precise {
  const high = large + small
  return [high, small - (high - large)]
}

export function add(x: Precise, y: Precise): Precise {
  const sum = x[0] + y[0]
  if (!Number.isFinite(sum)) return [sum, 0]
  const ofY = sum - x[0]
  return joined(sum, x[0] - (sum - ofY) + (y[0] - ofY) + (x[1] + y[1]))
}

export const subtract = (x: Precise, y: Precise): Precise => add(x, [-y[0], -y[1]])

/** The leading 26 bits of x. Products of such halves are exact. */
function upperHalf(x: number): number {
  if (Math.abs(x) > 1e299) return upperHalf(x * 2 ** -30) * 2 ** 30
  const stretched = (2 ** 27 + 1) * x
  return stretched - (stretched - x)
}

export function multiply(x: Precise, y: Precise): Precise {
  const product = x[0] * y[0]
  if (!Number.isFinite(product)) return [product, 0]
  const xUpper = upperHalf(x[0])
  const yUpper = upperHalf(y[0])
  const xLower = x[0] - xUpper
  const yLower = y[0] - yUpper
  const lost = xUpper * yUpper - product + xUpper * yLower + xLower * yUpper + xLower * yLower
  return joined(product, lost + (x[0] * y[1] + x[1] * y[0]))
}

export function divide(x: Precise, y: Precise): Precise {
  const first = x[0] / y[0]
  if (!Number.isFinite(first)) return [first, 0]
  return joined(first, subtract(x, multiply(y, [first, 0]))[0] / y[0])
}

export const scale = (x: Precise, factor: number): Precise => multiply(x, [factor, 0])

export const total = (terms: readonly Precise[]): Precise => terms.reduce(add, ZERO)

export const greater = (x: Precise, y: Precise): Precise => (y[0] > x[0] || (y[0] === x[0] && y[1] > x[1]) ? y : x)

/** `exp` reduces its argument to a multiple of log 2 over this, so that ten terms of its series are enough. */
const TABLE_SIZE = 256
const TABLE_STEP = scale(LOG_TWO, 1 / TABLE_SIZE)
const [SIXTH, TWENTY_FOURTH] = [6, 24].map((factorial) => divide(ONE, precise(factorial)))

/** 2^(j / TABLE_SIZE), by 30 terms of the exponential series. */
const ROOTS_OF_TWO = Array.from({ length: TABLE_SIZE }, (_, j) => {
  let series = ONE
  for (let k = 30; k >= 1; k--) series = add(ONE, divide(multiply(series, scale(TABLE_STEP, j)), precise(k)))
  return series
})

/** 2^k at index 1024 + k. Looking it up takes a tenth of the time of `**`. */
const POWERS_OF_TWO = Float64Array.from({ length: 2048 }, (_, index) => 2 ** (index - 1024))

/** For x up to 700. Under e⁻⁶⁵⁰ the result loses digits to underflow, and under e⁻⁷⁰⁰ it is 0. */
export function exp(x: Precise): Precise {
  if (x[0] < -700) return ZERO
  const steps = Math.round(x[0] / TABLE_STEP[0])
  const r = subtract(x, scale(TABLE_STEP, steps))
  // From the fifth power on, the terms are so small that float64 is enough for them.
  const tail = r[0] * (1 / 120 + r[0] * (1 / 720 + r[0] * (1 / 5040 + r[0] * (1 / 40320 + r[0] / 362880))))
  let series = add(multiply(add(TWENTY_FOURTH, [tail, 0]), r), SIXTH)
  series = add(multiply(series, r), [0.5, 0])
  series = add(multiply(series, r), ONE)
  series = add(multiply(series, r), ONE)
  const mantissa = multiply(series, ROOTS_OF_TWO[steps & (TABLE_SIZE - 1)])
  const power = POWERS_OF_TWO[1024 + Math.floor(steps / TABLE_SIZE)]
  return [mantissa[0] * power, mantissa[1] * power]
}

/** One step of Newton's method doubles the digits of the float64 logarithm. */
export function log(x: Precise): Precise {
  if (x[0] === 0) return LOG_ZERO
  const exponent = Math.round(Math.log2(x[0]))
  // In two steps, since the reciprocal of a subnormal number overflows.
  const nearOne = scale(scale(x, 2 ** -(exponent >> 1)), 2 ** ((exponent >> 1) - exponent))
  const guess = Math.log(nearOne[0])
  const correction = subtract(multiply(nearOne, exp([-guess, 0])), ONE)
  return add(add([guess, 0], correction), scale(LOG_TWO, exponent))
}

/** log Σ e^x */
export function logSumExp(logs: readonly Precise[]): Precise {
  const top = logs.reduce(greater, LOG_ZERO)
  if (top[0] === -Infinity) return top
  return add(top, log(logs.reduce((sum, x) => add(sum, exp(subtract(x, top))), ZERO)))
}
