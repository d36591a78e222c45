import fc from 'fast-check'
import { geometryOf } from '../../src/geometry/geometry-of.js'
import { grid, unwrap } from '../../src/index.js'
import { combinations, costsBetween } from '../harness/dense.js'
import { between, decades, exactly } from './numbers.js'

/** Logarithms of `count` fields on one grid, and a kernel from a shifted grid to it, so that K is not its transpose. */
export const fieldsOnAGrid = (count: number, { zeros = true } = {}) =>
  fc
    .tuple(fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1, maxLength: 2 }), decades(-2, 1), decades(-1, 3))
    .chain(([lengths, epsilon, spread]) => {
      const log = between(-spread, spread)
      const entry = zeros ? fc.oneof({ arbitrary: log, weight: 5 }, fc.constant(-Infinity)) : log
      const size = lengths.reduce((total, length) => total * length)
      return fc.record({
        lengths: fc.constant(lengths),
        epsilon: fc.constant(epsilon),
        logs: exactly(count, exactly(size, entry)),
      })
    })

export function kernelOn({ lengths, epsilon }) {
  const [rows, columns] = [0.3, 0].map((shift) =>
    lengths.map((length) => Array.from({ length }, (_, i) => shift + i / 4)),
  )
  return {
    geometry: geometryOf(unwrap(grid(rows)), unwrap(grid(columns)), { power: 2 }, epsilon),
    costs: costsBetween(combinations(rows), combinations(columns), 2),
  }
}

/** The greatest finite logarithm, in size. */
export const magnitudeOf = (logs) => Math.max(0, ...Array.from(logs, Math.abs).filter(Number.isFinite))

export function judgeLogs(judge, what, actual, expected, allowed) {
  expected.forEach((log, i) =>
    log === -Infinity
      ? judge.holds(`${what}: a zero stays one`, actual[i] === log)
      : judge.near(what, actual[i], log, allowed),
  )
}
