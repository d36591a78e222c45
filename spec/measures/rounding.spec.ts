import fc from 'fast-check'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { describeBound } from '../../src/cli/settings.js'
import { roundedUp, showBound } from '../../src/measures/rounding.js'

test('a bound is rounded up, to the next number of so many digits', () => {
  assert.equal(
    [1.21, 1.2, 9.91, -1.29, -9.96, 0, Infinity].map((bound) => roundedUp(bound)),
    [1.3, 1.2, 10, -1.2, -9.9, 0, Infinity],
  )
  assert.is(showBound(1.231e-7, 3), '1.24e-7')
  assert.is(describeBound(1.04e-9, {}), 'proved within 1.1e-9')
})

test('a printed bound is never below the bound', () => {
  const bounds = fc.double({ min: 1e-300, max: 1e300, noNaN: true })
  fc.assert(fc.property(bounds, fc.constantFrom(2, 3), (bound, digits) => Number(showBound(bound, digits)) >= bound))
})

test.run()
