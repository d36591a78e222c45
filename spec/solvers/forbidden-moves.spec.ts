import { test } from 'uvu'
import * as assert from 'uvu/assert'
import {
  barycenter,
  certify,
  coordinates,
  divergenceMatrix,
  exactBarycenter,
  exactTransport,
  sharpBarycenter,
  sharpTransport,
  sinkhornDivergence,
  transport,
  unwrap,
} from '../../src/index.js'
import { verify } from '../../src/proof/index.js'
import { close, refused } from '../support/assertions.js'
import { onBins } from '../support/fixtures.js'

const WALLS = [Infinity, 1e15, 1e99, 1e300]
const ring = (wall) => ({
  matrix: [
    [1, 2, wall],
    [wall, 1, 3],
    [2, wall, 1],
  ],
})
const pair = [onBins([2, 3, 5]), onBins([4, 4, 2])]
/** Two rooms of two cells. */
const rooms = (wall) => ({
  matrix: [
    [0, 1, wall, wall],
    [1, 0, wall, wall],
    [wall, wall, 0, 1],
    [wall, wall, 1, 0],
  ],
})
/** As floats, 0.1 + 0.2 is not 0.15 + 0.15. */
const lodgers = [onBins([0.1, 0.2, 0.3, 0.4]), onBins([0.15, 0.15, 0.35, 0.35])]

test('the exact solvers go round a wall of any height', async () => {
  for (const wall of WALLS) {
    // 0.3 goes from the last cell to the first, and pushes 0.1 on to the second.
    const { value, gap, forbiddenFrom } = unwrap(await exactTransport(...pair, { cost: ring(wall) })())
    close([value, gap], [1.4, 0])
    assert.is(forbiddenFrom, wall)
    close(unwrap(await exactBarycenter(pair, { cost: ring(wall) })()).objective, 1.2)
  }
})

test('rooms with no door between them are problems of their own, though their masses agree only to rounding', () => {
  const inRooms = (solve) =>
    [
      [0, 0.3],
      [2, 0.7],
    ].map(([first, mass]) => [mass, solve(lodgers.map(({ masses }) => onBins(masses.subarray(first, first + 2))))])
  const room = {
    epsilon: 0.5,
    cost: {
      matrix: [
        [0, 1],
        [1, 0],
      ],
    },
  }
  const divergences = inRooms((inputs) => unwrap(sinkhornDivergence(...inputs, room)).value)
  const averages = inRooms((inputs) => unwrap(barycenter(inputs, { ...room, method: 'ibp' })).measure.masses)
  for (const wall of WALLS) {
    const options = { epsilon: 0.5, cost: rooms(wall) }
    const { value, errorBound, assumptions } = unwrap(sinkhornDivergence(...lodgers, options))
    assert.match(assumptions[0], /no plan avoids the forbidden moves/)
    close(value, divergences[0][0] * divergences[0][1] + divergences[1][0] * divergences[1][1], errorBound + 1e-9)
    assert.is(unwrap(transport(...lodgers, { ...options, plan: true })).plan[0][2], 0)
    assert.ok(unwrap(sharpTransport(...lodgers, options)).value < 1)
    close(
      unwrap(barycenter(lodgers, { ...options, method: 'ibp' })).measure.masses,
      averages.flatMap(([mass, shape]) => Array.from(shape, (share) => mass * share)),
      1e-8,
    )
    const { measure, proof, gap } = unwrap(barycenter(lodgers, { ...options, proof: true }))
    assert.ok(unwrap(verify(proof)).conditional.gap <= 1.5 * gap)
    const certificate = unwrap(certify(measure, lodgers, options))
    assert.equal([certificate.verdict, certificate.checked, certificate.forbiddenFrom], ['good', true, wall])
  }
})

test('rooms whose masses balance exactly need no condition', async () => {
  const inputs = [onBins([1, 3, 2, 2]), onBins([2, 2, 3, 1])]
  for (const wall of [1e9, ...WALLS]) {
    const options = { cost: rooms(wall), proof: true }
    const results = [
      sinkhornDivergence(...inputs, { ...options, epsilon: 0.5 }),
      ...['ibp', 'debiased', 'product'].map((method) => barycenter(inputs, { ...options, epsilon: 0.5, method })),
      await exactTransport(...inputs, options)(),
      await exactBarycenter(inputs, options)(),
    ].map(unwrap)
    for (const { assumptions, tolerance, proof } of results) {
      assert.is(assumptions, undefined)
      assert.ok(tolerance <= 1e-4 && unwrap(verify(proof)).gap <= 1e-4)
    }
  }
})

test('every solver says so when its bound rests on a change of the masses', async () => {
  const [cost, epsilon] = [rooms(Infinity), 0.5]
  const outcomes = [
    transport(...lodgers, { cost, epsilon }),
    barycenter(lodgers, { cost, epsilon }),
    divergenceMatrix(lodgers, { cost, epsilon }),
    certify(lodgers[0], lodgers, { cost, epsilon }),
    await exactTransport(...lodgers, { cost })(),
    await exactBarycenter(lodgers, { cost })(),
  ]
  for (const outcome of outcomes) {
    const [, change] = /at most (\S+) in L1/.exec(unwrap(outcome).assumptions[0])
    assert.ok(Number(change) > 0 && Number(change) < 1e-13, change)
  }
})

test('a cell that one input cannot reach stays empty, however light that input is', () => {
  for (const weight of [0.5, 1e-3, 1e-200]) {
    const options = {
      epsilon: 1,
      method: 'ibp',
      cost: {
        matrix: [
          [0, 1, Infinity],
          [0, 1, 0],
        ],
      },
      weights: [weight, 1 - weight],
    }
    close(
      unwrap(barycenter([onBins([1, 0]), onBins([0, 1])], options)).measure.masses,
      onBins([1, Math.exp(-1), 0]).masses,
      1e-9,
    )
  }
})

test('a light input holds a barycenter back as a heavy one does, as far as float64 can follow', () => {
  const [inputs, cost] = [
    [onBins([9, 1]), onBins([0, 1])],
    {
      matrix: [
        [0, Infinity],
        [1, 0],
      ],
    },
  ]
  const attempt = (weight) => barycenter(inputs, { epsilon: 0.1, method: 'ibp', cost, weights: [weight, 1 - weight] })
  for (const weight of [0.3, 1e-3, 1e-6]) close(unwrap(attempt(weight)).measure.masses, [0.9, 0.1], 1e-3)
  refused(attempt(1e-20), /measures\[0\] hold the barycenter back, and its weight 1e-20 is too small/, 'Unsupported')
})

test('a problem with no allowed plan is refused with what stands in the way', async () => {
  const [even, uneven] = [onBins([1, 1, 1, 1]), onBins([2, 1, 1, 1])]
  for (const wall of [Infinity, 1e300]) {
    const [cost, options] = [rooms(wall), { epsilon: 1, cost: rooms(wall) }]
    refused(
      transport(even, uneven, options),
      /^no plan avoids the forbidden moves.*0.100 of the mass has no allowed way/,
    )
    refused(transport(even, onBins([1, 1, 0, 0]), options), /the mass in row 2 has nowhere to go/)
    refused(await exactTransport(onBins([1, 1, 0, 0]), even, { cost })(), /no mass can reach column 2/)
    refused(barycenter([even, uneven], options), /no measure that every input can reach/)
    refused(await exactBarycenter([even, uneven], { cost })(), /no measure that every input can reach/)
    refused(barycenter([even, onBins([1, 1, 0, 0])], options), /cell 2 of measures\[0\] has no cell to go to/)
    refused(certify(uneven, [even], options), /0.100 of measures\[0\] has no way to the candidate/)
    refused(certify(even, [onBins([1, 1, 0, 0])], options), /mass in cell 2, which some input cannot reach/)
  }
  refused(
    transport(even, uneven, { epsilon: 1, cost: rooms(1e30) }),
    /^no plan avoids the forbidden moves, whose cost is 1e\+30 or more/,
  )
  refused(transport(onBins([1]), onBins([1]), { epsilon: 1, cost: { matrix: [[Infinity]] } }), /nowhere to go/)
  const { last } = refused(
    barycenter([even, uneven], { epsilon: 1, cost: rooms(Infinity), maxIterations: 2 }),
    /not converged/,
    'NotConverged',
  )
  assert.is(last.gap, Infinity)
})

test('a huge cost that cannot be avoided is paid', async () => {
  const [even, uneven, cost] = [onBins([1, 1, 1, 1]), onBins([2, 1, 1, 1]), rooms(1e11)]
  const result = unwrap(transport(even, uneven, { epsilon: 1, cost }))
  close(result.value, 1e10, result.errorBound + 2)
  assert.is(result.forbiddenFrom, undefined)
  close(unwrap(await exactTransport(even, uneven, { cost: rooms(1e99) })()).value / 1e98, 1)
  const { masses } = unwrap(barycenter([even, uneven], { epsilon: 1, cost, weights: [0.25, 0.75] })).measure
  close(masses[0] + masses[1], 0.6, 1e-4)
})

test('rounding on the diagonal makes no wall of an ordinary cost', async () => {
  const cost = {
    matrix: [
      [1e-17, 1],
      [1, 2e-17],
    ],
  }
  assert.is(unwrap(await exactBarycenter([onBins([1, 1]), onBins([1, 1])], { cost })()).forbiddenFrom, undefined)
})

test('solvers that cannot take a wall say so', () => {
  const options = { epsilon: 1, cost: rooms(Infinity) }
  for (const outcome of [sharpBarycenter(lodgers, options), coordinates(lodgers[0], lodgers, options)])
    refused(outcome, /takes no forbidden moves/, 'Unsupported')
  const restless = {
    epsilon: 1,
    cost: {
      matrix: [
        [Infinity, 0],
        [0, Infinity],
      ],
    },
  }
  refused(barycenter([onBins([1, 1])], restless), /allowed to stay/)
  refused(sinkhornDivergence(onBins([1, 1]), onBins([1, 1]), restless), /allowed to stay/)
  refused(transport(...pair, options), /cost is 4×4, but the measures need 3×3/)
})

test.run()
