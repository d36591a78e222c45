import { test } from 'uvu'
import * as assert from 'uvu/assert'
import {
  bins,
  cloud,
  grid,
  measure,
  moments,
  normalize,
  regularGrid,
  relativeEntropy,
  SinkhornError,
  unwrap,
} from '../../src/index.js'
import { close, refused } from '../support/assertions.js'
import { on, onBins, range } from '../support/fixtures.js'

test('a regular grid has square cells and a longest axis from 0 to 1, unless extents say otherwise', () => {
  const axesOf = (...given) => unwrap(regularGrid(...given)).axes.map((axis) => [...axis])
  assert.equal(axesOf([3, 5]), [
    [0, 0.25, 0.5],
    [0, 0.25, 0.5, 0.75, 1],
  ])
  assert.equal(axesOf([1]), [[0]])
  assert.equal(
    axesOf(
      [3, 1],
      [
        [-1, 1],
        [4, 5],
      ],
    ),
    [[-1, 0, 1], [4]],
  )
})

test('constructors copy what they are given', () => {
  const values = Float64Array.of(0.25, 0.75)
  const made = [
    unwrap(grid([values])).axes[0],
    unwrap(cloud([values])).coordinates,
    unwrap(measure(unwrap(bins(2)), values)).masses,
  ]
  values.fill(0)
  for (const copy of made) close(copy, [0.25, 0.75], 0)
})

test('a bad support is refused with its name and value', () => {
  refused(grid([]), /axes is empty/)
  refused(grid([0, 1]), /axes\[0\] must be an array, but is 0/)
  refused(grid([[0, 2, 1]]), /axes\[0\] must increase, but 1 follows 2/)
  refused(grid([[0, 0]]), /must increase/)
  refused(grid([[0, NaN]]), /axes\[0\]\[1\] must be a finite number, but is NaN/)
  refused(grid([['x'.repeat(50)]]), /but is "x{40}…"/)
  refused(grid([[() => 0]]), /but is a function/)
  refused(grid([[[1, 2]]]), /but is an array of 2/)
  refused(cloud([[0, 1], [2]]), /points\[1\] has 1 entries but points\[0\] has 2/)
  refused(bins(1.5), /whole number of at least 1, but is 1.5/)
  refused(regularGrid([3, 0]), /shape\[1\]/)
  refused(regularGrid([3, 3], [[0, 1]]), /one \[first, last\] pair for each of the 2 axes/)
  refused(regularGrid([3], [[1, 0]]), /extents\[0\] must increase/)
  refused(measure(grid([[0]]), [1]), /an Either \(unwrap it first\)/)
  refused(measure(null, [1]), /support must come from grid/)
})

test('a grid past the limit is refused before it is built', () => {
  refused(regularGrid([1e5, 1e5]), /10000000000 cells; the limit is 134217728/, 'TooLarge')
  refused(grid(range(28).map(() => [0, 1])), /the limit is/, 'TooLarge')
})

test('masses are never normalised silently', () => {
  const pair = unwrap(bins(2))
  refused(measure(pair, [1, 3]), /masses sums to 4, but must sum to 1 \(within 1e-6\); normalize it first/)
  refused(measure(pair, [0.5, 0.500002]), /sums to/)
  refused(measure(pair, [1.5, -0.5]), /masses\[1\] is -0.5/)
  refused(measure(pair, [1]), /1 entries for 2 cells/)
  close(unwrap(measure(pair, [0.5, 0.5000005])).masses, [0.5, 0.5000005], 0)
})

test('normalize divides by the sum, at any magnitude', () => {
  for (const unit of [1, 5e307, 5e-324]) close(unwrap(normalize([unit, 0, 3 * unit])), [0.25, 0, 0.75], 1e-16)
  refused(normalize([0, 0]), /zero everywhere/)
})

test('unwrap throws the tagged error', () => {
  assert.throws(
    () => unwrap(bins(0)),
    (thrown) => thrown instanceof SinkhornError && thrown.error.kind === 'InvalidInput',
  )
})

test('moments of a grid and of a cloud', () => {
  const corners = [
    [0, 0],
    [0, 2],
    [4, 0],
    [4, 2],
  ]
  for (const support of [
    unwrap(
      grid([
        [0, 4],
        [0, 2],
      ]),
    ),
    unwrap(cloud(corners)),
  ]) {
    assert.equal(unwrap(moments(on(support, [1, 0, 0, 3]))), {
      mean: [3, 1.5],
      covariance: [
        [3, 1.5],
        [1.5, 0.75],
      ],
    })
  }
  refused(moments(onBins([1])), /no position/)
  refused(moments([0.5, 0.5]), /must come from measure\(support, masses\)/)
})

test('entropy against the uniform probability and against uneven cell volumes', () => {
  const uneven = on(unwrap(grid([[0, 1, 4], [7]])), [1, 1, 0])
  close(unwrap(relativeEntropy(uneven, 'uniform')), Math.log(3 / 2))
  // The first two cells are 1 and 2 wide.
  close(unwrap(relativeEntropy(uneven, 'lebesgue')), (Math.log(1 / 2) + Math.log(1 / 4)) / 2)
  refused(relativeEntropy(onBins([1]), 'lebesgue'), /only a grid has/)
  refused(relativeEntropy(uneven, 'product'), /reference must be one of uniform, lebesgue/)
})

test('unwrap throws on a task that has not been run', () => {
  assert.throws(() => unwrap(async () => grid([[0, 1]])), /unwrap\(await task\(\)\)/)
})

test.run()
