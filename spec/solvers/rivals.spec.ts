import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { draw, nestedEllipses, randomFrom } from '../../examples/shapes.js'
import { integral, mix } from '../../properties/harness/dense.js'
import {
  barycenter,
  cloud,
  exactBarycenter,
  exactTransport,
  freeSupportBarycenter,
  moments,
  regularGrid,
  sharpBarycenter,
  sharpTransport,
  sinkhornDivergence,
  transport,
  unwrap,
} from '../../src/index.js'
import { close, refused } from '../support/assertions.js'
import { CPU_EXECUTORS, LEFT, on, onBins, onLine, range, RIGHT, spike } from '../support/fixtures.js'

const pair = [onLine(LEFT), onLine(RIGHT)]
const onPoints = (points, values = points.map(() => 1)) => on(unwrap(cloud(points)), values)

for (const executor of CPU_EXECUTORS) {
  test(`${executor.name}: from one point A_ε is the mean cost, so its gradient is the cost, on empty cells too`, () => {
    const { value, gradients } = unwrap(sharpTransport(onLine(spike(5, 0)), pair[1], { epsilon: 0.7, executor }))
    close(value, integral(RIGHT, [0, 1, 4, 9, 16]), 1e-9)
    close(
      gradients[1].map((slope) => slope - gradients[1][0]),
      [0, 1, 4, 9, 16],
      1e-9,
    )
  })

  test(`${executor.name}: the sharp barycenter of two points is the point between, which IBP blurs`, () => {
    const inputs = [0, 4].map((cell) => onLine(spike(5, cell)))
    const { measure, objective } = unwrap(
      sharpBarycenter(inputs, { epsilon: 2, weights: [0.25, 0.75], tolerance: 1e-8, executor }),
    )
    close([objective, ...measure.masses], [3, 0, 0, 0, 1, 0], 1e-6)
  })
}

test("A_ε's gradient on an empty cell of either side is its one-sided slope, which the dual potential is not", () => {
  for (const cost of [{ power: 2 }, { power: 1 }]) {
    const options = { epsilon: 1.5, cost, tolerance: 1e-13 }
    const [{ gradients }, { potentials }] = [sharpTransport, transport].map((solve) => unwrap(solve(...pair, options)))
    for (const [side, cell] of [
      [0, 4],
      [1, 0],
    ]) {
      const at = (share) =>
        unwrap(transport(...pair.with(side, onLine(mix(pair[side].masses, spike(5, cell), share))), options))
          .transportCost
      const slopeOf = (gradient) => gradient[cell] - integral(pair[side].masses, gradient)
      const expected = (4 * at(1e-5) - at(2e-5) - 3 * at(0)) / 2e-5
      close(slopeOf(gradients[side]), expected, 1e-5)
      assert.ok(Math.abs(slopeOf(potentials[side]) - expected) > 0.01)
    }
  }
})

test('on two cells the sharp barycenter is where a scan finds the least objective', () => {
  const [inputs, options] = [[onLine([0.2, 0.8]), onLine([0.6, 0.4])], { epsilon: 0.4 }]
  const objectives = range(999).map((i) =>
    integral(
      [0.5, 0.5],
      inputs.map((input) => unwrap(transport(input, onLine([i + 1, 999 - i]), options)).transportCost),
    ),
  )
  const { measure, objective } = unwrap(sharpBarycenter(inputs, options))
  close(measure.masses[0], (objectives.indexOf(Math.min(...objectives)) + 1) / 1000, 1e-3)
  close(objective, Math.min(...objectives), 1e-6)
})

test('lumps of equal mass far apart, where the sharp objective has a kink, do not stop the descent', () => {
  const lumps = (...cells) => onLine(range(64).map((i) => +cells.includes(i)))
  const { measure } = unwrap(sharpBarycenter([lumps(3, 23), lumps(33, 63)], { epsilon: 8 }))
  close(measure.masses, lumps(18, 43).masses, 1e-2)
})

test('exact transport between equal masses is the best of all assignments', async () => {
  const random = randomFrom(4)
  const orders = (items) =>
    items.length < 2
      ? [items]
      : items.flatMap((item, i) => orders(items.toSpliced(i, 1)).map((rest) => [item, ...rest]))
  // The second forbids some moves by a huge cost, and the third has costs so far apart that capping them is wrong.
  for (const entry of [
    () => random() - 0.3,
    (i, j) => (i !== j && random() < 0.5 ? 1e30 : random()),
    (i, j) => (j ? random() : 1e6 * (6 - i)),
  ]) {
    const matrix = range(6).map((i) => range(6).map((j) => entry(i, j)))
    const best = Math.min(
      ...orders(range(6)).map((order) => order.reduce((total, j, i) => total + matrix[i][j] / 6, 0)),
    )
    const even = onBins(Array(6).fill(1))
    const { value, lowerBound } = unwrap(await exactTransport(even, even, { cost: { matrix } })())
    close([value, lowerBound], [best, best], 1e-11 * Math.max(1, best))
  }
})

test('the exact barycenter of shifted copies is the copy at the mean shift, with a proof', async () => {
  const support = unwrap(
    regularGrid(
      [17, 17],
      [
        [0, 16],
        [0, 16],
      ],
    ),
  )
  const ring = (top, left) => draw(support, (y, x) => Math.abs(Math.hypot(y - top, x - left) - 3) < 0.7)
  const { measure, objective, gap } = unwrap(
    await exactBarycenter([ring(4, 4), ring(12, 8)], { weights: [0.75, 0.25] })(),
  )
  close(measure.masses, ring(6, 5).masses, 1e-9)
  close([objective, gap], [0.75 * 5 + 0.25 * 45, 0], 1e-9)
})

test('masses over hundreds of decades leave the linear program feasible', async () => {
  const inputs = nestedEllipses(2, 20)
  const { measure } = unwrap(barycenter(inputs, { epsilon: 0.001, method: 'ibp' }))
  const { value } = unwrap(await exactTransport(inputs[0], measure)())
  close(value, unwrap(transport(inputs[0], measure, { epsilon: 1e-6, tolerance: 1e-7 })).transportCost, 1e-6)
})

test('an exact solve that is cut short or cancelled still gives true bounds', async () => {
  const support = unwrap(regularGrid([12, 12]))
  const inputs = [1, 2, 3].map((k) =>
    draw(support, (x, y) => Math.exp(-9 * ((x - 0.3 * k) ** 2 + (y - 0.5) ** 2)) * (2 + Math.sin(9 * k * x * y))),
  )
  const { objective: least } = unwrap(await exactBarycenter(inputs)())
  for (const [control, message, kind] of [
    [{ maxIterations: 1 }, /after 1 linear programs/, 'NotConverged'],
    [{ signal: { aborted: true } }, /cancelled/, 'Cancelled'],
  ]) {
    const { last } = refused(await exactBarycenter(inputs, control)(), message, kind)
    assert.ok(last.lowerBound < least && least < last.objective)
  }
})

test('on a line the exact solvers have no size limit: two ramps of 200,000 bins, 30,000 bins apart', async () => {
  const ramp = (shift) => onLine(range(230_000).map((i) => (i >= shift && i < 200_000 + shift ? 1 + i - shift : 0)))
  const { value, gap, iterations } = unwrap(await exactTransport(ramp(0), ramp(30_000))())
  close(value, 30_000 ** 2, gap)
  assert.is(iterations, 0)
  const { measure, objective } = unwrap(await exactBarycenter([ramp(0), ramp(30_000)])())
  close(measure.masses, ramp(15_000).masses, 1e-15)
  close(objective, 15_000 ** 2, 1e-9 * 230_000 ** 2)
})

test('a free support finds the one point between two, and shifted lumps however light', () => {
  const { measure } = unwrap(
    freeSupportBarycenter([onPoints([[0, 0]]), onPoints([[4, 8]]), onPoints([[9, 9]])], {
      epsilon: 0.1,
      weights: [0.75, 0.25, 0],
    }),
  )
  close([...measure.support.coordinates, ...measure.masses], [1, 2, 1])

  const lumps = (scale) =>
    onPoints(
      [0.9375, 0.359375, 0.21875, 0.484375].map((x) => [scale * x]),
      [1, 1, 1, 300],
    )
  const options = { epsilon: 3e-4 }
  const found = unwrap(freeSupportBarycenter([onPoints([[0]]), lumps(1)], options)).measure
  assert.ok(unwrap(sinkhornDivergence(found, lumps(0.5), options)).value <= 1e-3 * options.epsilon)
})

test('a free support takes grids, keeps the mean, and does as well as the grid', () => {
  const [inputs, epsilon] = [nestedEllipses(3, 16), 0.02]
  const [free, fixed] = [freeSupportBarycenter, barycenter].map((solve) => unwrap(solve(inputs, { epsilon })).measure)
  const objectiveOf = (measure) =>
    inputs.reduce((total, input) => total + unwrap(sinkhornDivergence(input, measure, { epsilon })).value / 3, 0)
  assert.ok(objectiveOf(free) <= objectiveOf(fixed) + 1e-3 * epsilon)
  close(unwrap(moments(free)).mean, unwrap(moments(fixed)).mean, 1e-3)
  const { last } = refused(
    freeSupportBarycenter(inputs, { epsilon, maxPoints: 3 }),
    /all the 3 points that maxPoints allows/,
    'NotConverged',
  )
  assert.is(last.measure.masses.length, 3)
  refused(freeSupportBarycenter(inputs, { epsilon, signal: { aborted: true } }), /cancelled/, 'Cancelled')
})

test('bad arguments are refused by name, and sizes at once with their limits', async () => {
  refused(barycenter(pair, { epsilon: 1, method: 'sharp' }), /function of its own, sharpBarycenter/)
  refused(sharpBarycenter(pair, { epsilon: 1, method: 'ibp' }), /^method cannot be combined with/, 'Unsupported')
  refused(sharpBarycenter(pair, { epsilon: 1, maxIterations: 2 }), /after 2 sweeps/, 'NotConverged')
  refused(await exactBarycenter(pair, { epsilon: 1 })(), /^epsilon cannot be combined with/, 'Unsupported')
  refused(await exactBarycenter(pair, null)(), /options must be an object/)
  refused(await exactBarycenter(pair, { executor: 'wasm' })(), /executor must be one that .* but is "wasm"/)
  refused(await exactTransport(pair[0], RIGHT)(), /beta must come from measure/)
  refused(await exactTransport(...pair, { tolerance: 0 })(), /tolerance must be a positive/)
  const concave = { cost: { power: 0.5 } }
  const [wide, narrow] = [20_000, 15_000].map((count) => onLine(range(20_000).map((i) => +(i < count))))
  refused(
    await exactTransport(wide, wide, concave)(),
    /40000 cells with mass in all, and exact takes 32768/,
    'TooLarge',
  )
  refused(await exactBarycenter([narrow], concave)(), /300000000 pairs of cells, and exact takes 268435456/, 'TooLarge')
  refused(freeSupportBarycenter([onBins([1])], { epsilon: 1 }), /measures\[0\] lies on bins/)
  refused(freeSupportBarycenter([onPoints([[0]]), onPoints([[0, 1]])], { epsilon: 1 }), /dimensions 2 and 1/)
  refused(freeSupportBarycenter(pair, { epsilon: 1, maxPoints: 0.5 }), /maxPoints must be a whole number/)
})

test.run()
