// Tolerances that the float64 bounds cannot prove. Each expected value has a closed form, or comes from the checker.
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import {
  barycenter,
  cloud,
  exactTransport,
  positiveMeasure,
  regularGrid,
  sharpTransport,
  transport,
  unwrap,
} from '../../src/index.js'
import { verify } from '../../src/proof/index.js'
import { close, refused } from '../support/assertions.js'
import { CPU_EXECUTORS, on, onBins, onLine, range } from '../support/fixtures.js'

const onSixths = (values) => on(unwrap(regularGrid([6])), values)
const pair = [onSixths([3, 1, 4, 1, 5, 9]), onSixths([2, 7, 1, 8, 2, 8])]

for (const executor of CPU_EXECUTORS) {
  test(`a tolerance under the round-off bound of float64 is met, on ${executor.name}`, () => {
    for (const [method, epsilon, tolerance] of [
      ['ibp', 4e-4, 1e-9],
      ['ibp', 1e-5, 1e-10],
      ['debiased', 1e-4, 1e-9],
      ['product', 1e-4, 1e-9],
      ['debiased', 0.07, 1e-14],
    ]) {
      const { gap, marginalError, proof } = unwrap(
        barycenter(pair, { method, epsilon, tolerance, executor, proof: true }),
      )
      assert.ok(gap <= tolerance * epsilon && marginalError <= tolerance)
      assert.ok(unwrap(verify(proof)).gap <= tolerance * epsilon + 1e-14, `${method} at ${epsilon}`)
    }
    const options = { epsilon: 1e-5, tolerance: 1e-15, executor }
    const { plan, transportCost } = unwrap(transport(...pair, { ...options, plan: true }))
    close(
      plan.map((row) => row.reduce((x, y) => x + y)),
      pair[0].masses,
      1.2e-15,
    )
    close(unwrap(sharpTransport(...pair, options)).value, transportCost, 1e-15)
  })
}

test("the paper's algorithm keeps its last iterate when its gap is refined", () => {
  let last
  const options = {
    method: 'ibp',
    algorithm: 'paper',
    epsilon: 0.01,
    tolerance: 1e-14,
    onIterate: (masses) => (last = masses),
  }
  const { measure, gap } = unwrap(barycenter(pair, options))
  assert.ok(gap <= 1e-16)
  close(measure.masses, onSixths(last).masses, 1e-15)
})

test('a sliver of mass that float64 cannot see is moved across an expensive gap', () => {
  const inputs = [onLine([0.5 + 2 ** -45, 0.5 - 2 ** -45]), onLine([1, 1])]
  // The heavier input wins, and each unit of mass that the barycenter misses it by costs 0.5.
  const { measure } = unwrap(barycenter(inputs, { epsilon: 1e-5, weights: [0.25, 0.75], tolerance: 1e-11 }))
  close(measure.masses, [0.5, 0.5], 2e-16)
})

test('on a grid too large to write a plan out, a spanning tree proves the default of IBP at a small ε', () => {
  const square = unwrap(regularGrid([24, 24]))
  const inputs = [0.3, 0.7].map((centre) =>
    on(
      square,
      range(576).map((cell) => 0.01 + Math.exp(-((Math.floor(cell / 24) / 24 - centre) ** 2) / 0.05)),
    ),
  )
  const { gap, proof } = unwrap(barycenter(inputs, { method: 'ibp', epsilon: 4e-4, tolerance: 1e-9, proof: true }))
  assert.ok(gap <= 1e-15 * 4e-4)
  assert.ok(unwrap(verify(proof)).gap <= 1e-9 * 4e-4)
})

test('exact transport loses no digits to unused costs of any sizes, and meets a tolerance of 1e-14', async () => {
  const inputs = [onBins([1, 1, 1, 1, 1, 1, 1, 0]), onBins([0, 1, 1, 1, 1, 1, 1, 1])]
  for (const far of [() => 1e9, (apart) => 30 ** apart]) {
    const matrix = range(8).map((i) =>
      range(8).map((j) => (Math.abs(i - j) < 3 ? 0.1 * (i - j) ** 2 : far(Math.abs(i - j)))),
    )
    const { value, gap } = unwrap(await exactTransport(...inputs, { cost: { matrix } })())
    close([value, gap], [0.1, 0], 1e-12)
  }
  const shifted = [onSixths([1, 2, 4, 0, 0, 0]), onSixths([0, 0, 1, 2, 4, 0])]
  close(unwrap(await exactTransport(...shifted, { tolerance: 1e-14 })()).value, 0.16, 1e-14)
})

test('a cancellation during the refinement is reported as one', () => {
  const { iterations } = unwrap(barycenter(pair, { method: 'ibp', epsilon: 1e-5, tolerance: 1e-10 }))
  // The signal is looked at once after each sweep, so this one fires after the last of them.
  let looks = 0
  const signal = {
    get aborted() {
      return ++looks > iterations + 1
    },
  }
  refused(barycenter(pair, { method: 'ibp', epsilon: 1e-5, tolerance: 1e-30, signal }), /cancelled/, 'Cancelled')
})

test('a cancelled solve between large clouds gives the transport cost of its last plan', () => {
  const points = (shift) => unwrap(cloud(range(4200).map((i) => [((i * Math.SQRT2) % 1) + shift, (i * Math.PI) % 1])))
  const [alpha, beta] = [0, 0.3].map((shift) =>
    on(
      points(shift),
      range(4200).map(() => 1),
    ),
  )
  const options = { epsilon: 0.05, rho: 1 }
  const cancelled = refused(transport(alpha, beta, { ...options, signal: { aborted: true } }), /cancelled/, 'Cancelled')
  const stopped = refused(transport(alpha, beta, { ...options, maxIterations: 1 }), /not converged/, 'NotConverged')
  close(cancelled.last.transportCost, stopped.last.transportCost, 1e-11)
})

test('masses that underflow under a tiny ρ are blamed on ρ', () => {
  const ends = [
    [1, 0, 0],
    [0, 0, 1],
  ].map((masses) => unwrap(positiveMeasure(onLine([1, 1, 1]).support, masses)))
  const support = unwrap(cloud([[0.9], [1.1]]))
  const { message } = refused(
    barycenter(ends, { epsilon: 1e-4, rho: 1e-4, support }),
    /underflow float64; raise rho$/,
    'Unsupported',
  )
  assert.not.match(message, /iterations/)
})

test.run()
