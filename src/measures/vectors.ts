import type { Numbers } from './checks.js'

/** Σ term(i) with Neumaier's compensation, so that the error does not grow with the count. */
export function sumOver(count: number, term: (index: number) => number): number {
  let total = 0
  let lost = 0
  for (let i = 0; i < count; i++) {
    const value = term(i)
    const next = total + value
    lost += Math.abs(total) >= Math.abs(value) ? total - next + value : value - next + total
    total = next
  }
  return Number.isFinite(total) ? total + lost : total
}

export const sum = (values: Numbers): number => sumOver(values.length, (i) => values[i])

/** ⟨masses, values⟩, where an empty bin counts for nothing whatever its value. */
export const integrate = (masses: Numbers, values: Numbers): number =>
  sumOver(masses.length, (i) => (masses[i] === 0 ? 0 : masses[i] * values[i]))

/** The least and the greatest entry. */
export function extremes(values: Numbers): readonly [number, number] {
  let least = Infinity
  let greatest = -Infinity
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i]
    if (values[i] > greatest) greatest = values[i]
  }
  return [least, greatest]
}

/**
 * scale · log ⟨masses, e^(values/scale)⟩, with the masses at total 1: a soft maximum, or for a negative scale a soft
 * minimum. It tends to the mean as the scale grows, and loses no digits on the way.
 */
export function softMean(masses: Numbers, values: Numbers, scale: number): number {
  const total = sum(masses)
  if (!Number.isFinite(scale)) return integrate(masses, values) / total
  let top = -scale * Infinity
  for (let i = 0; i < masses.length; i++) if (masses[i] > 0 && (values[i] - top) * scale > 0) top = values[i]
  const meanOf = (grow: (x: number) => number) =>
    sumOver(masses.length, (i) => masses[i] && (masses[i] / total) * grow((values[i] - top) / scale))
  const lost = meanOf(Math.expm1)
  return top + scale * (lost > -0.5 ? Math.log1p(lost) : Math.log(meanOf(Math.exp)))
}

export function sameNumbers(left: Numbers, right: Numbers): boolean {
  if (left === right) return true
  if (left.length !== right.length) return false
  for (let i = 0; i < left.length; i++) if (left[i] !== right[i]) return false
  return true
}

/** The vector of `entry(0)`, `entry(1)`, …; several times faster than `Float64Array.from` with a callback. */
export function tabulate(count: number, entry: (index: number) => number): Float64Array {
  const values = new Float64Array(count)
  for (let i = 0; i < count; i++) values[i] = entry(i)
  return values
}

export const productOf = (factors: readonly number[]): number => factors.reduce((left, right) => left * right, 1)
