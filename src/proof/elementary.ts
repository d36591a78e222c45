// exp and log from + − × ÷ alone, which IEEE 754 rounds correctly. `Math.exp` and `Math.log` promise no accuracy.

/** The unit roundoff, 2⁻⁵³: the greatest relative error of one operation. */
export const U = Number.EPSILON / 2

/** ln 2 in two parts. The first has 32 bits, so its product with an exponent is exact. */
const LN2_HIGH = 2977044471 / 4294967296
const LN2_LOW = 1.9082149292705877e-10

/** 2^k, at index k + 1024. */
const POWERS = new Float64Array(2048).fill(1)
for (let k = 1; k < 1024; k++) [POWERS[1024 + k], POWERS[1024 - k]] = [POWERS[1023 + k] * 2, POWERS[1025 - k] / 2]

/** 1/k!, from k = 0 to 13. */
const TAYLOR = Float64Array.of(
  1,
  1,
  2,
  6,
  24,
  120,
  720,
  5040,
  40320,
  362880,
  3628800,
  39916800,
  479001600,
  6227020800,
).map((factorial) => 1 / factorial)

export const EXP_LIMIT = 700
export const EXP_ERROR = 8 * U

/** e^x within a relative EXP_ERROR, for |x| ≤ EXP_LIMIT. */
export function exp(x: number): number {
  const k = Math.round(x * Math.LOG2E)
  const r = x - k * LN2_HIGH - k * LN2_LOW
  let series = TAYLOR[13]
  for (let power = 12; power >= 0; power--) series = series * r + TAYLOR[power]
  return series * POWERS[1024 + k]
}

export const LOG_ERROR = 16 * U

/** log x within a relative LOG_ERROR, for any x > 0. */
export function log(x: number): number {
  // Scaling by a power of two is exact.
  let [m, k] = [x, 0]
  for (let step = 512; step >= 1; step /= 2) {
    while (m > POWERS[1024 + step] / Math.SQRT2) [m, k] = [m / POWERS[1024 + step], k + step]
    while (m < Math.SQRT2 / POWERS[1024 + step]) [m, k] = [m * POWERS[1024 + step], k - step]
  }
  const s = (m - 1) / (m + 1)
  let series = 0
  for (let power = 21; power >= 1; power -= 2) series = series * (s * s) + 1 / power
  return k * Math.LN2 + 2 * s * series
}
