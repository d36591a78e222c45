// Inputs large enough for coarser grids and lattices, held against shifted copies, for which everything is known.
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { draw, randomFrom, spectrum } from '../../examples/shapes.js'
import { l1 } from '../../properties/harness/dense.js'
import { barycenter, cloud, regularGrid, sinkhornDivergence, unwrap, wasmWithThreads } from '../../src/index.js'
import { close, refused } from '../support/assertions.js'
import { on, range } from '../support/fixtures.js'

const SIDE = 256
const square = unwrap(regularGrid([SIDE, SIDE]))
/** A disc on a faint floor that fills all but a margin, moved right by whole cells. */
const picture = (shift) =>
  draw(square, (y, x) => {
    const u = Math.round((SIDE - 1) * x) - shift
    return u >= 0 && u < SIDE - 16 ? 0.05 + +(Math.hypot(u - 90, (SIDE - 1) * y - 140) < 50) : 0
  })
const [left, middle, right] = [0, 8, 16].map(picture)

/** For shifted copies, F(α) − least F is S_ε from α to the copy at the mean shift. */
function holdsItsGap({ measure, gap }, truth, epsilon) {
  const { value, errorBound } = unwrap(sinkhornDivergence(measure, truth, { epsilon }))
  assert.ok(value <= gap + errorBound, `${value} above the least, and ${gap} was proved`)
}

for (const epsilon of [0.02, 0.002, 2e-4]) {
  test(`dense pictures at ε = ${epsilon}: the gap holds, and S_ε is the squared shift`, () => {
    holdsItsGap(unwrap(barycenter([left, right], { epsilon })), middle, epsilon)
    const { value, errorBound } = unwrap(sinkhornDivergence(left, right, { epsilon }))
    close(value, (16 / (SIDE - 1)) ** 2, errorBound)
  })
}

test('on a fine grid a near start is kept, a far one is not missed, and a stopped solve has a true gap', () => {
  const options = { epsilon: 0.01, damping: 0.03 }
  const cold = unwrap(barycenter([left, right], options))
  assert.ok(unwrap(barycenter([left, right], { ...options, warmStart: cold })).iterations < cold.iterations / 4)
  const far = unwrap(barycenter([left, right], { ...options, weights: [0.9, 0.1] }))
  const warm = unwrap(barycenter([left, right], { ...options, warmStart: far }))
  assert.ok(l1(warm.measure.masses, cold.measure.masses) <= warm.distance + cold.distance)
  const { iterations } = unwrap(barycenter([left, right], { epsilon: 0.01 }))
  for (const maxIterations of [2, iterations - 2]) {
    const { last } = refused(
      barycenter([left, right], { epsilon: 0.01, maxIterations }),
      /not converged/,
      'NotConverged',
    )
    holdsItsGap(last, middle, 0.01)
  }
})

test('two spectra of 20,000 bins', () => {
  const { support, masses } = spectrum(20_000, 0)
  const [first, between, last] = [0, 100, 200].map((shift) =>
    on(
      support,
      range(20_000).map((i) => (i - shift < 19_800 && masses[i - shift]) || 0),
    ),
  )
  holdsItsGap(unwrap(barycenter([first, last], { epsilon: 1e-4 })), between, 1e-4)
})

for (const dimension of [1, 2, 3]) {
  test(`between crowded clouds in ${dimension}-D S_ε is the squared shift, on any number of threads`, () => {
    const random = randomFrom(dimension)
    const points = range(4000).map(() => range(dimension).map(random))
    const [alpha, beta] = [0, 0.1].map((shift) =>
      on(
        unwrap(cloud(points.map((point) => point.map((x) => x + shift)))),
        points.map(([x]) => x),
      ),
    )
    const { value, errorBound } = unwrap(sinkhornDivergence(alpha, beta, { epsilon: 0.03 }))
    close(value, dimension * 0.01, errorBound)
    assert.is(
      unwrap(sinkhornDivergence(alpha, beta, { epsilon: 0.03, executor: unwrap(wasmWithThreads(1)) })).value,
      value,
    )
  })
}

test.run()
