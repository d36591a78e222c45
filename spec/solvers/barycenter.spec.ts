import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { nestedEllipses, thinRing } from '../../examples/shapes.js'
import { combinations, l1, sum } from '../../properties/harness/dense.js'
import { barycenter, cloud, grid, moments, regularGrid, sinkhornDivergence, unwrap } from '../../src/index.js'
import { oracleBarycenter } from '../../src/oracle/index.js'
import { close, refused } from '../support/assertions.js'
import { CPU_EXECUTORS, LEFT, on, onBins, onLine, range, RIGHT, spike } from '../support/fixtures.js'

const pair = [onLine(LEFT), onLine(RIGHT)]
const massesOf = (measures, options) => unwrap(barycenter(measures, options)).measure.masses
const byOracle = (problem) => unwrap(oracleBarycenter(problem)).barycenter.map(Number)

const MATRIX = [
  [0, 2, 3, 1],
  [1, 0, 5, 2],
  [4, 1, 0, 2],
]
const EXPECTED = {
  ...Object.fromEntries(
    ['debiased', 'ibp', 'product'].map((method) => [
      method,
      byOracle({ support: { axes: [range(5)] }, measures: [LEFT, RIGHT], weights: [0.3, 0.7], epsilon: 0.9, method }),
    ]),
  ),
  matrix: byOracle({
    support: { cost: MATRIX },
    measures: [
      [0.5, 0.5, 0],
      [0.25, 0, 0.75],
    ],
    epsilon: 0.7,
    method: 'ibp',
  }),
}

for (const executor of CPU_EXECUTORS) {
  const where = `, on ${executor.name}`

  test(`IBP of spikes is the Gaussian of variance ε/2 at their weighted mean, on oblong grids${where}`, () => {
    for (const axes of [[range(7)], [[0, 0.5, 2], range(4)], [range(2), range(5), [0, 1, 3]]]) {
      const [points, support] = [combinations(axes), unwrap(grid(axes))]
      const expected = points.map((point) => Math.exp(-sum(point.map((x, a) => (x - 0.8 * axes[a].at(-1)) ** 2)) / 0.6))
      const spikes = [0, points.length - 1].map((cell) => on(support, spike(points.length, cell)))
      close(
        massesOf(spikes, { method: 'ibp', epsilon: 0.6, weights: [0.2, 0.8], executor }),
        on(support, expected).masses,
        1e-9,
      )
    }
  })

  test(`two spikes meet in one, however K underflows${where}`, () => {
    const square = unwrap(regularGrid([9, 9]))
    const spikes = [10, 70].map((cell) => on(square, spike(81, cell)))
    for (const method of ['debiased', 'ibp', 'product']) {
      for (const epsilon of [1e-4, 1e-12]) close(massesOf(spikes, { method, epsilon, executor }), spike(81, 40), 1e-9)
    }
    close(massesOf(spikes, { epsilon: 0.03, tolerance: 1e-7, executor }), spike(81, 40), 0.01)
  })

  test(`unequal weights and empty bins match the 50-digit solver, by either algorithm${where}`, () => {
    for (const algorithm of ['accelerated', 'paper']) {
      for (const [method, within] of [
        ['ibp', 1e-8],
        ['debiased', 1e-4],
        ['product', 1e-4],
      ]) {
        close(
          massesOf(pair, { method, weights: [0.3, 0.7], epsilon: 0.9, tolerance: 1e-10, algorithm, executor }),
          EXPECTED[method],
          within,
        )
      }
    }
  })

  test(`an oblong cost has the inputs' bins as rows${where}`, () => {
    close(
      massesOf([onBins([1, 1, 0]), onBins([1, 0, 3])], {
        method: 'ibp',
        epsilon: 0.7,
        cost: { matrix: MATRIX },
        executor,
      }),
      EXPECTED.matrix,
      1e-8,
    )
  })

  test(`copies of one measure, or all the weight on one, give it back${where}`, () => {
    close(massesOf([pair[0], pair[0]], { epsilon: 50, executor }), LEFT)
    close(massesOf(pair, { epsilon: 50, weights: [0, 1], executor }), RIGHT)
    close(massesOf([pair[0], pair[0]], { epsilon: 0.3, algorithm: 'paper', tolerance: 1e-5, executor }), LEFT, 0.01)
  })
}

test('thin rings far apart, where plain scalings overflow, give the shifted ring at default settings', () => {
  // The promise is S_ε ≤ 1e-4 ε, and K is within 0.18 of the identity here, so L1 ≤ 2 √(2e-4 / 0.67) or so.
  assert.ok(l1(massesOf([thinRing(8), thinRing(54)], { epsilon: 1e-4 }), thinRing(31).masses) < 0.035)
})

test("inputs on different clouds need the barycenter's support", () => {
  const inputs = [[[0, 0]], [[2, 4]]].map((points) => on(unwrap(cloud(points)), [1]))
  refused(barycenter(inputs, { epsilon: 0.01 }), /different supports; give the barycenter's own as support/)
  close(massesOf(inputs, { epsilon: 0.01, support: unwrap(grid([range(3), range(5)])) }), spike(15, 7))
})

test('the product barycenter converges where the one-sweep rule d = α goes round in circles', () => {
  const options = { method: 'product', epsilon: 0.03, weights: [0.8, 0.2] }
  const inputs = [onLine(spike(5, 0)), onLine([4, 3, 1, 0, 2])]
  assert.ok(
    refused(
      barycenter(inputs, { ...options, algorithm: 'paper', maxIterations: 5000 }),
      /not converged/,
      'NotConverged',
    ).reached > 1,
  )
  // As ε → 0 each quantile goes to the bin nearest its mean: 0.2 × 4 is nearer to 1 than to 0, and 0.2 × 2 is not.
  close(massesOf(inputs, options), [0.8, 0.2, 0, 0, 0], 1e-3)
})

test('a light cell beside a heavy one does not keep d circling', () => {
  const points = unwrap(cloud([5, 41, 22, 39, 16, 22].map((x) => [x / 64])))
  const inputs = [
    [1, 1, 1, 1, 1, 0],
    [3e-12, 2.8e-4, 1, 3e-12, 3e-12, 1.5e-8],
  ].map((values) => on(points, values))
  assert.is(
    barycenter(inputs, { epsilon: 4.4e-4, weights: [11 / 15, 4 / 15], tolerance: 1e-5, maxIterations: 10_000 })._tag,
    'Right',
  )
})

test('the accelerated solver needs a fifth of the sweeps on nested ellipses', () => {
  const sweeps = (algorithm) =>
    unwrap(barycenter(nestedEllipses(4, 32), { epsilon: 0.005, tolerance: 1e-3, algorithm })).iterations
  assert.ok(5 * sweeps('accelerated') < sweeps('paper'))
})

test('on a grid much finer than √ε, the start from a coarse one keeps the promise', () => {
  const support = unwrap(regularGrid([131, 127]))
  const square = (top, left, half = 50) =>
    on(
      support,
      range(131 * 127).map(
        (cell) => +(Math.abs(Math.floor(cell / 127) - top) < half && Math.abs((cell % 127) - left) < half),
      ),
    )
  const [inputs, epsilon] = [[square(50, 52), square(70, 68)], 0.01]
  const reports = []
  const { measure } = unwrap(barycenter(inputs, { epsilon, onProgress: ({ reached }) => reports.push(reached) }))
  assert.ok(reports.filter((reached) => reached === Infinity).length > 10)
  // For shifted copies, F − least F is S_ε to the copy at the mean shift.
  assert.ok(unwrap(sinkhornDivergence(measure, square(60, 60), { epsilon })).value <= 1e-4 * epsilon)
  // Small, so that the grid holds all of the blur.
  const small = [square(20, 30, 15), square(100, 90, 15)]
  close(
    unwrap(moments(unwrap(barycenter(small, { epsilon: 0.004, method: 'ibp' })).measure)).mean,
    [60 / 130, 60 / 130],
    1e-9,
  )
  assert.is(
    refused(barycenter(inputs, { epsilon, maxIterations: 3 }), /after 3 sweeps/, 'NotConverged').last.measure.masses
      .length,
    131 * 127,
  )
})

test('a warm start saves sweeps, and refills cells that the earlier solve emptied', () => {
  const inputs = nestedEllipses(3, 24)
  for (const method of ['debiased', 'ibp', 'product']) {
    const cold = unwrap(barycenter(inputs, { epsilon: 0.01, method }))
    assert.ok(
      3 * unwrap(barycenter(inputs, { epsilon: 0.01, method, warmStart: cold })).iterations < cold.iterations,
      method,
    )
  }
  const warmStart = unwrap(barycenter(pair, { epsilon: 0.9, weights: [1, 0] }))
  close(massesOf(pair, { epsilon: 0.9, weights: [0.3, 0.7], tolerance: 1e-10, warmStart }), EXPECTED.debiased, 1e-4)
})

test("the paper's stop rule ends at the first small relative change, and the gap still tells the truth", () => {
  const iterates = []
  const onIterate = (masses, sweep) => (iterates[sweep - 1] = masses)
  const { iterations, gap } = unwrap(
    barycenter(pair, { epsilon: 4, algorithm: 'paper', stopRule: 'relative-change', tolerance: 1e-2, onIterate }),
  )
  const changes = iterates
    .slice(1)
    .map((masses, i) => Math.max(...masses.map((mass, j) => Math.abs(mass - iterates[i][j]))) / Math.max(...masses))
  assert.is(iterations, iterates.length)
  assert.is(
    changes.findIndex((change) => change <= 1e-2),
    changes.length - 1,
  )
  assert.ok(gap > 1e-4 * 4)
})

test("under the paper's stop rule the product sweep settles at mass 1", () => {
  let mass
  const options = { method: 'product', algorithm: 'paper', stopRule: 'relative-change', maxIterations: 3000 }
  unwrap(
    barycenter([onLine([5, 3, 1, 1]), onLine([1, 1, 2, 6])], {
      ...options,
      epsilon: 1.5,
      onIterate: (masses) => (mass = sum(masses)),
    }),
  )
  close(mass, 1, 1e-4)
})

test('bad arguments are refused by name', () => {
  const attempt = (options, measures = pair) => barycenter(measures, { epsilon: 1, ...options })
  for (const epsilon of [0, -1, NaN, Infinity, '1', undefined])
    refused(attempt({ epsilon }), /epsilon must be a positive finite number/)
  refused(barycenter(pair), /options must be an object, but is undefined/)
  refused(attempt({}, []), /measures is empty/)
  refused(attempt({}, [LEFT]), /measures\[0\] must come from measure/)
  refused(attempt({}, [pair[0], { ...pair[1], masses: [1, 1, 1, 1, 0] }]), /measures\[1\].masses sums to 4/)
  refused(attempt({ weights: [0.2, 0.3, 0.5] }), /weights has 3 entries for 2 inputs/)
  refused(attempt({ weights: [1, 3] }), /weights sums to 4/)
  refused(attempt({ method: 'sinkhorn' }), /method must be one of debiased, ibp, product/)
  refused(attempt({ tolerence: 1 }), /options has no field "tolerence"/)
  refused(attempt({ tolerance: 0 }), /tolerance must be a positive/)
  refused(attempt({ stopRule: 'relative-change' }), /stopRule 'relative-change' cannot be combined/, 'Unsupported')
  refused(attempt({ onIterate() {} }), /onIterate cannot be combined/, 'Unsupported')
  refused(attempt({ onIterate: 1 }), /onIterate must be a function/)
  const earlier = unwrap(attempt({}))
  refused(attempt({ warmStart: earlier.measure }), /earlier result of barycenter/)
  refused(
    attempt({ warmStart: earlier }, [pair[0]]),
    /warmStart has 2 inputs and 5 cells, but this problem has 1 and 5/,
  )
  refused(attempt({ warmStart: { scalings: { ...earlier.scalings, logD: [0, 0, NaN, 0, 0] } } }), /not numbers/)
})

test.run()
