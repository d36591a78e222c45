import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { draw, nestedEllipses, thinRing } from '../../examples/shapes.js'
import { integral, sum } from '../../properties/harness/dense.js'
import { barycenter, coordinates, nonBlocking, regularGrid, unwrap, wasm, weightGradient } from '../../src/index.js'
import { leastOfModel } from '../../src/engine/descent/least-form.js'
import { close, refused } from '../support/assertions.js'
import { CPU_EXECUTORS, LEFT, on, onBins, onLine, range, RIGHT, spike } from '../support/fixtures.js'

const pair = [onLine(LEFT), onLine(RIGHT)]
const line = unwrap(regularGrid([81]))
const bell = (mean, deviation) => draw(line, (x) => Math.exp(-(((x - mean) / deviation) ** 2) / 2))
const weightsOf = (target, atoms, options) => unwrap(coordinates(target, atoms, options)).weights

for (const executor of CPU_EXECUTORS) {
  test(`${executor.name}: the mean of a barycenter moves with the weights as the inputs' means say`, () => {
    for (const method of ['debiased', 'ibp']) {
      const options = { epsilon: 0.01, method, weights: [0.25, 0.75, 0], sweeps: 80, cotangent: line.axes[0], executor }
      const { gradient, measure, marginalError } = unwrap(
        weightGradient(
          [0.3, 0.5, 0.7].map((mean) => bell(mean, 0.05)),
          options,
        ),
      )
      close([integral(measure.masses, line.axes[0]), ...gradient], [0.45, -0.15, 0.05, 0.25], 1e-6)
      assert.ok(marginalError < 1e-6)
    }
  })
}

test('a cotangent may be a function of the barycenter, which it cannot change', () => {
  const options = { epsilon: 1, sweeps: 1 }
  const { measure, gradient, marginalError } = unwrap(
    weightGradient(pair, {
      ...options,
      cotangent: (masses) => [...masses.map((x) => 2 * x), masses.fill(0)].slice(0, 5),
    }),
  )
  close(sum(measure.masses), 1)
  close(gradient, unwrap(weightGradient(pair, { ...options, cotangent: measure.masses.map((x) => 2 * x) })).gradient)
  assert.ok(marginalError > 0.1)
})

test('known weights come back at default settings, on the ellipses, where two good barycenters differ much', () => {
  const [atoms, weights] = [nestedEllipses(5, 32), [0.3, 0, 0.15, 0.35, 0.2]]
  for (const settings of [{}, { method: 'ibp' }, { algorithm: 'paper', tolerance: 3e-3 }]) {
    const { measure } = unwrap(barycenter(atoms, { epsilon: 0.004, weights, ...settings }))
    close(weightsOf(measure, atoms, { epsilon: 0.004, method: settings.method }), weights, 0.01)
  }
})

test('so they do from closed forms, though the target meets neither atom nor their plain barycenter', () => {
  close(weightsOf(thinRing(44), [thinRing(8), thinRing(53)], { epsilon: 1e-4 }), [0.2, 0.8], 1e-3)
  close(
    weightsOf(
      onLine(spike(9, 2)),
      [0, 8].map((cell) => onLine(spike(9, cell))),
      { epsilon: 0.5 },
    ),
    [0.75, 0.25],
    1e-3,
  )
  const atoms = [bell(0.3, 0.04), bell(0.7, 0.04)]
  close(weightsOf(bell(0.42, 0.04), atoms, { epsilon: 0.02 }), [0.7, 0.3], 1e-3)
  close(weightsOf(bell(0.42, Math.sqrt(0.04 ** 2 + 0.005)), atoms, { epsilon: 0.01, method: 'ibp' }), [0.7, 0.3], 1e-3)
})

test('a target that is no barycenter gets the weights that a scan finds best, from either start', () => {
  const atoms = [bell(0.3, 0.05), bell(0.7, 0.1)]
  const target = on(
    line,
    bell(0.4, 0.04).masses.map((mass, i) => mass + 0.5 * bell(0.75, 0.03).masses[i]),
  )
  const options = { epsilon: 0.01, method: 'ibp' }
  const losses = range(101).map((i) => {
    const { masses } = unwrap(barycenter(atoms, { ...options, weights: [1 - i / 100, i / 100] })).measure
    return sum(masses.map((mass, j) => (mass - target.masses[j]) ** 2)) / integral(target.masses, target.masses)
  })
  for (const start of ['target', 'ones']) {
    const { weights, loss } = unwrap(coordinates(target, atoms, { ...options, start }))
    close([weights[1], loss], [losses.indexOf(Math.min(...losses)) / 100, Math.min(...losses)], 0.006)
  }
})

test('a target beyond the atoms gets the nearest, one atom gets all, and twins share', () => {
  close(weightsOf(bell(0.8, 0.05), [bell(0.3, 0.05), bell(0.7, 0.05)], { epsilon: 0.01 }), [0, 1], 1e-6)
  close(weightsOf(pair[0], [pair[1]], { epsilon: 1 }), [1])
  const [first, twin, last] = weightsOf(
    bell(0.4, 0.05),
    [0.3, 0.3, 0.7].map((mean) => bell(mean, 0.05)),
    { epsilon: 0.01 },
  )
  close([first + twin, last], [0.75, 0.25], 1e-3)
})

test('an oblong cost matrix serves IBP', () => {
  const options = {
    epsilon: 1,
    method: 'ibp',
    cost: {
      matrix: [
        [0, 2, 3],
        [4, 1, 0],
      ],
    },
  }
  const atoms = [onBins([1, 0]), onBins([0, 1])]
  const target = onBins([0, 2, 3].map((cost, j) => Math.exp(-0.3 * cost - 0.7 * [4, 1, 0][j])))
  close(weightsOf(target, atoms, options), [0.3, 0.7], 1e-4)
})

test('a fit that runs out of sweeps keeps its weights, and one on a waiting executor gives the same', async () => {
  const [target, options] = [onLine([0, 3, 1, 2, 0]), { epsilon: 1, start: 'ones', sweeps: 5 }]
  const { last } = refused(
    coordinates(target, pair, { ...options, maxIterations: 3 }),
    /after 3 sweeps/,
    'NotConverged',
  )
  close(last.weights, [0.5, 0.5])
  assert.equal(
    await coordinates(target, pair, { ...options, executor: nonBlocking(wasm) })(),
    coordinates(target, pair, options),
  )
})

test('the least of a model is the projection onto the simplex when its curvature is 1', () => {
  const identity = range(4).map((k) => Float64Array.from(spike(4, k)))
  // The projection of (1, 0.6, −0.3, 0.1) takes 0.3 from each entry, and stops at 0.
  const from = Float64Array.of(0, 0, 0.5, 0.5)
  close(
    leastOfModel(
      identity,
      from.map((weight, k) => weight - [1, 0.6, -0.3, 0.1][k]),
      from,
    ),
    [0.7, 0.3, 0, 0],
  )
})

test('bad arguments are refused by name, and sizes with their limits', () => {
  const fit = (options, atoms = pair) => coordinates(pair[0], atoms, { epsilon: 1, ...options })
  refused(coordinates(LEFT, pair, { epsilon: 1 }), /target must come from measure/)
  refused(fit({ weights: [0.5, 0.5] }), /^weights cannot be combined with/, 'Unsupported')
  refused(fit({ method: 'product' }), /Use method 'debiased' or 'ibp'/, 'Unsupported')
  refused(fit({ method: 'blurry' }), /method must be one of debiased, ibp/)
  refused(fit({ sweeps: 0 }), /sweeps must be a whole number/)
  refused(fit({ start: 'zero' }), /start must be one of target, ones/)
  refused(fit({ sweeps: 1e9 }), /needs up to .* GiB.*fewer sweeps/, 'TooLarge')
  refused(fit({}, Array(501).fill(pair[0])), /501 atoms, and the limit is 500/, 'TooLarge')
  refused(weightGradient(pair, { epsilon: 1 }), /cotangent must be an array/)
  refused(weightGradient(pair, { epsilon: 1, cotangent: () => [1] }), /cotangent has 1 entries for 5 cells/)
})

test.run()
