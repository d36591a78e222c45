// A float32 holds neither the range of the scalings nor, as a logarithm, their digits. So a number x is held as
// log₂ x = whole + part, an int32 and a float32 within ±½: 24 bits of x at any magnitude, and no infinity.

/** Stands for log 0. Two of them still add up within an int32. */
export const ZERO_WHOLE = -(2 ** 29)
/** Beyond this a logarithm saturates. Only cells of no mass at all get there. */
export const MAX_WHOLE = 2 ** 27
export const WIDE_BYTES = 8

/** The wide numbers with these natural logarithms. With `asFactor`, `part` holds 2^part, as kernel tables do. */
export function packLogs(count: number, logAt: (index: number) => number, asFactor = false): ArrayBuffer {
  const bytes = new ArrayBuffer(WIDE_BYTES * count)
  const [wholes, parts] = [new Int32Array(bytes), new Float32Array(bytes)]
  for (let i = 0; i < count; i++) {
    const log = logAt(i)
    const bits = Math.max(-MAX_WHOLE, Math.min(MAX_WHOLE, log * Math.LOG2E))
    const whole = Math.round(bits)
    wholes[2 * i] = log === -Infinity ? ZERO_WHOLE : whole
    parts[2 * i + 1] = log === -Infinity ? 0 : asFactor ? 2 ** (bits - whole) : bits - whole
  }
  return bytes
}

export const logOfWide = (whole: number, part: number): number =>
  whole <= ZERO_WHOLE / 2 ? -Infinity : (whole + part) * Math.LN2

/** Three float32s that sum to `value`. The first two have 12 bits, so their products with 12-bit integers are exact. */
export function splitPower(value: number): [number, number, number, number] {
  const leading = (x: number) => {
    const unit = 2 ** (Math.floor(Math.log2(Math.abs(x))) - 11)
    return unit > 0 ? Math.trunc(x / unit) * unit : 0
  }
  const first = leading(value)
  const second = leading(value - first)
  return [first, second, value - first - second, value]
}
