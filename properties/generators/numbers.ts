import fc from 'fast-check'
import { sum } from '../harness/dense.js'

/** Evenly spread over [low, high]. `fc.double` would crowd near zero. */
export const between = (low: number, high: number) =>
  fc.integer({ min: 0, max: 1000 }).map((step) => low + ((high - low) * step) / 1000)

/** From 10^low to 10^high. */
export const decades = (low: number, high: number) => between(low, high).map((power) => 10 ** power)

export const exactly = <T>(count: number, each: fc.Arbitrary<T>) =>
  fc.array(each, { minLength: count, maxLength: count })

export const normalized = (values, total = sum(values)) => values.map((value) => value / total)

/** Dense, with empty bins, one spike, equal shares, or spread over twelve decades. */
export function masses(count: number) {
  const share = fc.integer({ min: 1, max: 100 })
  const entries = [share, fc.oneof(fc.constant(0), share), fc.constant(0), fc.constantFrom(0, 1), decades(-12, 0)]
  return fc
    .tuple(fc.oneof(...entries.map((entry) => exactly(count, entry))), fc.nat(count - 1))
    .map(([values, spike]) => normalized(sum(values) > 0 ? values : values.with(spike, 1)))
}
