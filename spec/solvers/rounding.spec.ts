// What a tolerance and a bound mean at the ends of float64. Each expected value has a closed form.
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { overQuantiles } from '../../properties/harness/by-quantiles.js'
import { barycenter, certify, exactTransport, grid, sinkhornDivergence, transport, unwrap } from '../../src/index.js'
import { oracleTransport } from '../../src/oracle/index.js'
import { close, refused } from '../support/assertions.js'
import { CPU_EXECUTORS, on, onBins, onLine, range, spike } from '../support/fixtures.js'

const coins = [onLine([1, 1]), onLine([3, 2])]

for (const executor of CPU_EXECUTORS) {
  const where = `, on ${executor.name}`

  test(`on two cells far apart the heavier input wins, and the gap covers the mass that strays${where}`, () => {
    for (const method of ['debiased', 'ibp', 'product']) {
      for (const epsilon of [1e-4, 1e-6, 1e-8, 1e-9]) {
        const options = { method, epsilon, weights: [0.25, 0.75] }
        const { measure, gap, tolerance } = unwrap(barycenter(coins, { ...options, executor }))
        // F rises by at least the difference of the weights for each unit of mass, less some ε.
        const stray = Math.abs(measure.masses[0] / (measure.masses[0] + measure.masses[1]) - 0.6)
        assert.ok(0.49 * (stray - 2e-16) <= gap && gap <= tolerance * epsilon, `${method} at ${epsilon}`)
        assert.ok(tolerance <= Math.max(method === 'ibp' ? 1e-9 : 1e-4, 1e-14 / epsilon ** 2))
        assert.is(unwrap(certify(measure, coins, options)).verdict, 'good')
      }
    }
  })

  test(`one very light cell changes nothing${where}`, () => {
    const line = unwrap(grid([[0, 0.5, 1]]))
    const problem = {
      support: { axes: [[0, 0.5, 1]] },
      measures: [
        [0.5, 0.5, 0],
        [1 / 3, 1 / 3, 1 / 3],
      ],
      epsilon: 1e-3,
    }
    const expected = unwrap(oracleTransport(problem)).value.toNumber()
    for (const light of [1e-20, 1e-100, 1e-300, 5e-324]) {
      const { value, errorBound } = unwrap(
        transport(on(line, [1, 1, 2 * light]), on(line, [1, 1, 1]), { epsilon: 1e-3, executor }),
      )
      close(value, expected, Math.min(errorBound, 1e-9))
    }
  })
}

test('a tolerance that is asked for is never loosened, and the message then names rounding', () => {
  for (const algorithm of ['accelerated', 'paper']) {
    const options = { epsilon: 1e-8, weights: [0.25, 0.75], tolerance: 1e-40, algorithm, maxIterations: 5000 }
    const { last, message, reached } = refused(barycenter(coins, options), /not converged/, 'NotConverged')
    assert.is(last.tolerance, 1e-40)
    assert.ok(0.49 * (Math.abs(last.measure.masses[0] - 0.6) - 2e-16) <= last.gap && last.gap <= 1.001 * reached * 1e-8)
    // The paper's sweeps are still far from the answer, and rounding is not to blame for that.
    assert.is(/rounding/.test(message), algorithm === 'accelerated')
  }
})

test('bumps on a long line converge at cost/ε = 1e7, to the cost of their quantiles', () => {
  const bumps = [12, 16].map((mean) => onLine(range(40).map((x) => Math.exp(-((x - mean) ** 2) / 32))))
  const { value, errorBound, tolerance } = unwrap(transport(...bumps, { epsilon: 1e-4 }))
  const exact = overQuantiles(
    bumps.map(({ masses }) => masses),
    ([x, y]) => (x - y) ** 2,
  )
  assert.ok(exact - errorBound <= value && value <= exact + 1e-4 * Math.log(40) + errorBound)
  assert.ok(errorBound < 1e-5 && tolerance < 1e-14 * 1.5e7)
})

test("once ε exceeds the cost's range the default tightens, and the means still meet", () => {
  const line = unwrap(grid([[0, 0.25, 0.5, 0.75, 1]]))
  const inputs = [0, 1].map((cell) => on(line, spike(5, cell)))
  for (const epsilon of [1e2, 1e4, 1e7]) {
    const { measure, tolerance, gap } = unwrap(barycenter(inputs, { epsilon }))
    close(tolerance * epsilon, 1e-4, 1e-12)
    // F − least F tends to the squared error of the mean.
    const mean = measure.masses.reduce((total, mass, i) => total + (mass * i) / 4, 0)
    assert.ok((mean - 0.125) ** 2 <= gap + 1e-3 / epsilon)
    assert.is(unwrap(certify(on(line, [1, 1, 1, 1, 1]), inputs, { epsilon })).verdict, 'bad')
  }
  // The paper's sweeps move by range/ε each, and keep the plain default.
  const { tolerance } = unwrap(barycenter(inputs, { epsilon: 1e7, algorithm: 'paper' }))
  assert.ok(tolerance > 1e-11 && tolerance <= 1e-4)
})

test('a default is relaxed for values only where more digits are too slow, and the result says how far', async () => {
  const far = {
    epsilon: 1,
    cost: {
      matrix: [
        [0, 1e9],
        [1e9, 0],
      ],
    },
  }
  const { value, errorBound, tolerance } = unwrap(sinkhornDivergence(onBins([3, 7]), onBins([6, 4]), far))
  close(value, 0.3e9, errorBound + 1)
  assert.is(tolerance, 1e-9)
  const ramps = [1, -1].map((slope) => onLine(range(100).map((i) => 200 + slope * i)))
  const relaxed = unwrap(transport(...ramps, { epsilon: 1e-4 })).tolerance
  assert.ok(relaxed > 1e-9 && relaxed < 1e-5)

  const offset = {
    cost: {
      matrix: [
        [1e9, 1e9 + 1],
        [1e9 + 1, 1e9],
      ],
    },
  }
  const exact = unwrap(await exactTransport(onBins([3, 7]), onBins([6, 4]), offset)())
  assert.ok(exact.lowerBound - 1e9 <= 0.3 && 0.3 <= exact.value - 1e9 && exact.tolerance > 1e-9)
  refused(
    await exactTransport(onBins([3, 7]), onBins([6, 4]), { ...offset, tolerance: 1e-9 })(),
    /rounding/,
    'NotConverged',
  )
})

test.run()
