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
