// Problems on which the bounds are tight: a few cells far apart, and masses that nearly agree.
import fc from 'fast-check'
import { between, decades, exactly, normalized } from './numbers.js'

/** The change in a row that the sloppy executor's errors cancel exactly, in units of its rounding. */
const hiddenBy = (signs, row) => (signs[2 * row + 1] - signs[2 * row]) / 2

/** `measures` differ from `common` by about `rounding`, or by some decades more. */
export const knifeEdges = fc.noBias(
  fc
    .tuple(fc.integer({ min: 2, max: 3 }), fc.integer({ min: 1, max: 4 }), decades(-6, -3.5))
    .chain(([cells, count, rounding]) =>
      fc
        .record({
          common: fc
            .oneof(exactly(cells, between(0.1, 1)), exactly(cells, fc.constant(1)))
            .map((values) => normalized(values)),
          changes: exactly(count, exactly(cells, between(-1, 1))),
          size: fc.oneof(decades(-1, 0.7), decades(0, 3)),
          weights: exactly(count, between(0.05, 1)).map((values) => normalized(values)),
          epsilon: fc.oneof(decades(-4, -2), decades(-2, 3)),
          signs: exactly(6, fc.constantFrom(-1, 1)),
          isHidden: fc.nat(3).map((dice) => dice === 0),
        })
        .map(({ common, changes, size, isHidden, ...rest }) => ({
          ...rest,
          rounding,
          common,
          support: { axes: [common.map((_, i) => i / (cells - 1))] },
          measures: changes.map((change) =>
            normalized(
              common.map(
                (mass, i) => mass * Math.exp(rounding * (isHidden ? hiddenBy(rest.signs, i) : size * change[i])),
              ),
            ),
          ),
        })),
    ),
)
