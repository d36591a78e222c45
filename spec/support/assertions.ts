import * as assert from 'uvu/assert'
import { refusalOf } from '../../src/measures/errors.js'

/** Numbers or lists of numbers. Equal infinities are close. */
export function close(actual, expected, within = 1e-12) {
  const [found, wanted] = [actual, expected].map((value) => (typeof value === 'number' ? [value] : Array.from(value)))
  assert.is(found.length, wanted.length)
  const i = found.findIndex((value, i) => !(value === wanted[i] || Math.abs(value - wanted[i]) <= within))
  if (i >= 0) assert.unreachable(`[${i}] is ${found[i]}, not ${wanted[i]} ± ${within}`)
}

/** The error of a `Left`, once its kind and message are as expected. */
export function refused(result, message, kind = 'InvalidInput') {
  assert.is(result._tag, 'Left', `expected ${kind} ${message}`)
  assert.match(result.left.message, message)
  assert.is(result.left.kind, kind)
  return result.left
}

/** The same for an internal function, which throws its refusal. */
export function refuses(body, message, kind = 'InvalidInput') {
  try {
    body()
  } catch (thrown) {
    return refused({ _tag: 'Left', left: refusalOf(thrown) }, message, kind)
  }
  return assert.unreachable(`expected ${kind} ${message}`)
}
