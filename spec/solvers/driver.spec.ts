import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { nestedEllipses } from '../../examples/shapes.js'
import { sum } from '../../properties/harness/dense.js'
import { barycenter, nonBlocking, regularGrid, sinkhornDivergence, transport, unwrap, wasm } from '../../src/index.js'
import { close, refused } from '../support/assertions.js'
import { LEFT, on, onLine, range, RIGHT, spike } from '../support/fixtures.js'

const pair = [onLine(LEFT), onLine(RIGHT)]
const SOLVERS = [
  (options) => barycenter(pair, options),
  (options) => barycenter(pair, { ...options, method: 'ibp' }),
  (options) => barycenter(pair, { ...options, method: 'product' }),
  (options) => barycenter(pair, { ...options, algorithm: 'paper' }),
  (options) => transport(...pair, options),
  (options) => sinkhornDivergence(...pair, options),
]

test('progress comes after every sweep', () => {
  for (const solve of SOLVERS) {
    const reports = []
    const { iterations } = unwrap(
      solve({ epsilon: 1, tolerance: 1e-6, onProgress: (progress) => reports.push(progress) }),
    )
    assert.equal(
      reports.map((report) => report.iterations),
      range(iterations).map((i) => i + 1),
    )
    assert.ok(reports.every(({ tolerance }) => tolerance === 1e-6) && reports.at(-1).reached < Infinity)
  }
})

test('a solve that runs out of sweeps is NotConverged, with its last iterate', () => {
  for (const solve of SOLVERS) {
    for (const epsilon of [1, 1e-3]) {
      const { last, reached } = refused(
        solve({ epsilon, tolerance: 1e-9, maxIterations: 3 }),
        /after 3 sweeps .* allow more iterations/,
        'NotConverged',
      )
      assert.is(last.iterations, 3)
      assert.ok(reached > 1e-9 && reached >= last.marginalError)
      if (last.measure) close(sum(last.measure.masses), 1)
    }
  }
})

test('a signal cancels at the next sweep', () => {
  for (const solve of SOLVERS) {
    const controller = new AbortController()
    const onProgress = ({ iterations }) => iterations === 2 && controller.abort()
    assert.is(
      refused(solve({ epsilon: 1, onProgress, signal: controller.signal }), /cancelled/, 'Cancelled').last.iterations,
      2,
    )
  }
})

test('a tolerance below rounding is never claimed, and the solver says so instead of running on', () => {
  const inputs = [onLine([3, 1, 4, 1, 5, 9, 2]), onLine([2, 7, 1, 8, 2, 8, 1])]
  const attempts = [
    transport(...inputs, { epsilon: 1, tolerance: 1e-40 }),
    sinkhornDivergence(...inputs, { epsilon: 1, tolerance: 1e-40 }),
    ...['ibp', 'debiased'].map((method) => barycenter(inputs, { epsilon: 0.5, method, tolerance: 1e-40 })),
  ]
  for (const attempt of attempts) assert.ok(refused(attempt, /rounding/, 'NotConverged').last.iterations < 10_000)
})

test('no ε gives NaN', () => {
  for (const epsilon of [1e-90, 1e-30, 1e-14, 1e30, 1e300]) {
    for (const solve of SOLVERS) {
      const outcome = solve({ epsilon, maxIterations: 2000 })
      const result = outcome.right ?? outcome.left.last
      assert.ok(
        [result.marginalError, result.gap ?? result.value].every((figure) => !Number.isNaN(figure)),
        `ε = ${epsilon}`,
      )
      if (result.measure) close(sum(result.measure.masses), 1)
    }
  }
})

test('an executor that waits gives a TaskEither with the same answer, and lets a timer cancel', async () => {
  const executor = nonBlocking(wasm)
  assert.equal(await barycenter(pair, { epsilon: 1, executor })(), barycenter(pair, { epsilon: 1 }))
  refused(await barycenter(pair, { epsilon: 0, executor })(), /epsilon/)
  const controller = new AbortController()
  setTimeout(() => controller.abort())
  refused(
    await barycenter(nestedEllipses(), { epsilon: 0.002, tolerance: 1e-12, signal: controller.signal, executor })(),
    /cancelled/,
    'Cancelled',
  )
})

test("an executor's own failure passes through, and its workspace is closed", async () => {
  let closed = 0
  const open = () =>
    Object.assign(wasm.open(), { read: () => Promise.reject(new Error('lost')), close: () => closed++ })
  const thrown = await transport(...pair, { epsilon: 1, executor: { ...wasm, mode: 'async', open } })().catch(
    (error) => error,
  )
  assert.is(thrown.message, 'lost')
  const waiting = () => Object.assign(open(), { read: () => Promise.resolve([]) })
  assert.throws(
    () => transport(...pair, { epsilon: 1, executor: { ...wasm, open: waiting } }),
    /mode sync made its solver wait/,
  )
  assert.is(closed, 2)
})

test('a solve may run inside the progress callback of another', () => {
  const onProgress = () => close(unwrap(transport(pair[0], onLine(spike(5, 4)), { epsilon: 1 })).value, 11.25)
  assert.equal(barycenter(pair, { epsilon: 1, onProgress }), barycenter(pair, { epsilon: 1 }))
})

test('a problem too large for the executor is refused before it opens, with the limit', () => {
  const [point, support] = [on(unwrap(regularGrid([1, 1, 1])), [1]), unwrap(regularGrid([400, 400, 400]))]
  const executor = { ...wasm, open: () => assert.unreachable() }
  refused(
    barycenter([point, point], { epsilon: 1, support, executor }),
    /needs up to [\d.]+ GiB and the wasm executor holds 4.0 GiB/,
    'TooLarge',
  )
})

test('bad controls are refused by name', () => {
  const attempt = (options) => transport(...pair, { epsilon: 1, ...options })
  refused(attempt({ maxIterations: 0 }), /maxIterations must be a whole number/)
  refused(attempt({ onProgress: true }), /onProgress must be a function/)
  refused(attempt({ signal: new AbortController() }), /signal must be an AbortSignal/)
  refused(attempt({ executor: 'wasm' }), /executor must be one that this package exports/)
})

test.run()
