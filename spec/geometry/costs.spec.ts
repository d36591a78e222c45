import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { checkDebiasable } from '../../src/geometry/debiasable.js'
import { barycenter, cloud, selfTransport, sinkhornDivergence, transport, unwrap } from '../../src/index.js'
import { refused, refuses } from '../support/assertions.js'
import { LEFT, on, onBins, onLine, range, RIGHT } from '../support/fixtures.js'

const [alpha, beta] = [onBins([1, 2, 3]), onBins([3, 2, 1])]
const ofGap = (count, cost) => ({ matrix: range(count).map((i) => range(count).map((j) => cost(Math.abs(i - j)))) })

test('debiasing refuses an asymmetric cost, which IBP and plain transport take', () => {
  const options = {
    epsilon: 1,
    cost: {
      matrix: [
        [0, 1, 3],
        [1, 0, 1],
        [4, 1, 0],
      ],
    },
  }
  refused(
    barycenter([alpha, beta], options),
    /symmetric cost, but cost\[0\]\[2\] is 3 and cost\[2\]\[0\] is 4; use method ibp/,
  )
  refused(sinkhornDivergence(alpha, beta, options), /symmetric/)
  refused(selfTransport(alpha, options), /use transport\(alpha, alpha\)/)
  assert.is(barycenter([alpha, beta], { ...options, method: 'ibp' })._tag, 'Right')
  assert.is(transport(alpha, beta, options)._tag, 'Right')
})

test('debiasing refuses a kernel exactly when it has a negative eigenvalue', () => {
  // For |i − j|³ on three bins, K has an eigenvalue of the sign of 1 + k⁸ − 2k², with k = e^(−1/ε): 0 at ε = 3.2820.
  const cost = ofGap(3, (gap) => gap ** 3)
  assert.is(sinkhornDivergence(alpha, beta, { epsilon: 3.28, cost })._tag, 'Right')
  refused(sinkhornDivergence(alpha, beta, { epsilon: 3.29, cost }), /negative eigenvalue on bins 0 to 2/)
  refused(
    barycenter([onBins([1, 1])], {
      epsilon: 1e-3,
      cost: {
        matrix: [
          [1, 0],
          [0, 1],
        ],
      },
    }),
    /positive semi-definite/,
  )
})

test('a Gaussian kernel that rounding has made singular is still accepted', () => {
  const wide = onBins(range(300).map(() => 1))
  for (const epsilon of [1e-2, 1e3, 1e9])
    assert.is(sinkhornDivergence(wide, wide, { epsilon, cost: ofGap(300, (gap) => gap ** 2) })._tag, 'Right')
})

test('a matrix too large to test is refused at once', () => {
  refuses(
    () => checkDebiasable({ kind: 'matrix', epsilon: 1, matrix: Array(5000).fill(new Float64Array(5000)) }, ''),
    /limited to 4096 bins/,
    'TooLarge',
  )
})

test('a cost that does not fit the measures is refused', () => {
  const between = (cost, first = onLine(LEFT), second = onLine(RIGHT), epsilon = 1) =>
    transport(first, second, { epsilon, cost })
  for (const power of [0, 2.5, '2']) refused(between({ power }), /above 0 and at most 2/)
  refused(between({}), /either \{ power \} or \{ matrix \}/)
  refused(between([[0]]), /cost must be an object/)
  refused(between({ matrix: [[0, -Infinity]] }), /cost\[0\]\[1\] must be a finite number or Infinity/)
  refused(between({ matrix: [[0, 1]] }), /cost is 1×2, but the measures need 5×5/)
  refused(between(undefined, alpha), /bins have no position/)
  refused(between(undefined, on(unwrap(cloud([[0, 0]])), [1])), /dimensions 2 and 1/)
  refused(between(undefined, undefined, undefined, 1e-200), /over 1e100 times epsilon/, 'Unsupported')
  refused(
    barycenter([alpha], { epsilon: 1, cost: { matrix: [[0], [1], [2]] } }),
    /square, symmetric cost, but cost is 3×1/,
  )
})

test.run()
