import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { l1, sum } from '../../properties/harness/dense.js'
import { answer } from '../../src/crosscheck/index.js'
import * as library from '../../src/index.js'
import { verify } from '../../src/proof/index.js'
import { close, refused } from '../support/assertions.js'
import { CPU_EXECUTORS, on, range } from '../support/fixtures.js'

const { barycenter, bins, cloud, grid, periodic, sinkhornDivergence, transport, unwrap } = library

const DEGREES = range(72).map((i) => 5 * i)
const straight = unwrap(grid([DEGREES]))
const circle = unwrap(periodic(straight, [360]))
const bump = (centre) => DEGREES.map((x) => Math.exp(-(((((x - centre + 540) % 360) - 180) / 15) ** 2)))
const BUMPS = [330, 30].map((centre) => on(circle, bump(centre)))

for (const executor of CPU_EXECUTORS) {
  test(`${executor.name}: bumps at 330° and 30° are 60° apart, and average to the bump at 0°`, () => {
    close(unwrap(sinkhornDivergence(...BUMPS, { epsilon: 100, executor })).value, 60 ** 2, 1e-5)
    const { measure } = unwrap(barycenter(BUMPS, { epsilon: 100, tolerance: 1e-7, executor }))
    close(measure.masses, on(circle, bump(0)).masses, 1e-3)
    assert.equal(measure.support.periods, [360])
  })
}

test('on a cylinder, and with unequal masses, the barycenter crosses the seam and moves along the straight axis', () => {
  const heights = range(13).map((i) => 10 * i)
  const cylinder = unwrap(periodic(unwrap(grid([heights, DEGREES])), [null, 360]))
  const blob = (height, centre) =>
    heights.flatMap((y) => bump(centre).map((mass) => mass * Math.exp(-(((y - height) / 15) ** 2))))
  const inputs = [blob(40, 330), blob(80, 30).map((mass) => 9 * mass)].map((masses) =>
    unwrap(library.positiveMeasure(cylinder, masses)),
  )
  // Nine times the mass counts as three times the weight.
  const { measure, gap, proof } = unwrap(
    barycenter(inputs, { epsilon: 200, rho: 1e8, weights: [0.75, 0.25], proof: true }),
  )
  const expected = blob(60, 0).map((mass) => 1.5 ** 2 * mass)
  assert.ok(l1(measure.masses, expected) < 0.03 * sum(expected))
  assert.ok(unwrap(verify(proof)).gap <= gap)
})

test('points may lie any number of turns away, and clouds of different lengths meet', () => {
  const at = (...hours) =>
    on(
      unwrap(periodic(unwrap(cloud(hours.map((hour) => [hour]))), [24])),
      hours.map(() => 1),
    )
  close(unwrap(sinkhornDivergence(at(23, -1, 24e6 - 1), at(1), { epsilon: 0.5 })).value, 4, 1e-9)
})

test('coordinates and the sharp cost take periods too', () => {
  const options = { epsilon: 100 }
  close(unwrap(library.coordinates(on(circle, bump(15)), BUMPS, options)).weights, [0.25, 0.75], 0.02)
  close(
    unwrap(library.sharpTransport(...BUMPS, options)).value,
    unwrap(transport(...BUMPS, options)).transportCost,
    1e-4,
  )
})

test('periods that are all null change nothing', () => {
  const between = (support) => unwrap(transport(on(support, bump(330)), on(straight, bump(30)), { epsilon: 100 })).value
  assert.is(between(unwrap(periodic(straight, [null]))), between(straight))
})

test('bad periods, and what cannot take periods, are refused by name', async () => {
  refused(periodic(straight, [360, null]), /2 entries for 1 axes/)
  for (const period of [0, -1, NaN, Infinity, '360', undefined])
    refused(periodic(straight, [period]), /periods\[0\] must be null or/)
  refused(periodic(unwrap(bins(3)), [1]), /bins have no axes/)
  refused(
    transport(BUMPS[0], { ...BUMPS[1], support: { ...circle, periods: [-1] } }, { epsilon: 1 }),
    /beta.support.periods/,
  )
  refused(transport(BUMPS[0], on(straight, bump(0)), { epsilon: 1 }), /periods \[360\] and none/)
  refused(transport(...BUMPS, { epsilon: 1, cost: { power: 1 } }), /not for power 1/, 'Unsupported')
  for (const result of [
    library.moments(BUMPS[0]),
    library.freeSupportBarycenter(BUMPS, { epsilon: 1 }),
    library.barycentricMap(...BUMPS, { epsilon: 1 }),
    library.positionGradients(...BUMPS, { epsilon: 1 }),
    await library.exactTransport(...BUMPS)(),
    await library.exactBarycenter(BUMPS)(),
  ])
    refused(result, /takes no periods/, 'Unsupported')
  const long = on(unwrap(periodic(unwrap(grid([range(9000)])), [9000])), range(9000))
  refused(transport(long, long, { epsilon: 1 }), /9000×9000 is over the limit/, 'TooLarge')
})

test('a request has them beside its axes or points, and a proof holds for those periods alone', async () => {
  const problem = {
    support: { points: [[350], [10]], periods: [360] },
    measures: [
      [1, 0],
      [0, 1],
    ],
    epsilon: 10,
  }
  const { value, proof } = await answer({ task: 'divergence', ...problem, proof: true })
  close(value, 400)
  const checking = (periods) => answer({ task: 'verify', ...problem, support: { ...problem.support, periods }, proof })
  assert.ok((await checking([360])).gap < 1e-9)
  close((await checking(null)).gap, 340 ** 2 - 400, 1e-6)
  assert.match((await checking([360, 1])).error.message, /periods must be an array of 1/)
  assert.match(
    (await answer({ task: 'ot', ...problem, support: { cost: [[0]], periods: [1] } })).error.message,
    /periods cannot be combined with a cost matrix/,
  )
  const changed = (more) => verify({ ...proof, problem: { ...proof.problem, ...more } })
  refused(changed({ supports: [{ points: [[350], [10]] }, null] }), /differ in periods/)
  refused(changed({ power: 1 }), /periods are for power 2/, 'Unsupported')
})

test.run()
