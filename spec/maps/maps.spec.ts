import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { randomFrom } from '../../examples/shapes.js'
import { webgpu } from '../../src/gpu/index.js'
import {
  barycentricMap,
  bins,
  cloud,
  exactTransport,
  nonBlocking,
  positionGradients,
  regularGrid,
  transport,
  unwrap,
  wasm,
} from '../../src/index.js'
import { verify } from '../../src/proof/index.js'
import { close, refused } from '../support/assertions.js'
import { CPU_EXECUTORS, LEFT, on, onBins, onLine, range, RIGHT } from '../support/fixtures.js'
import { gpu } from '../support/gpu.js'

const evenlyOn = (points) =>
  on(
    unwrap(cloud(points)),
    points.map(() => 1),
  )
const [narrow, wide] = [1, 3].map((x) => evenlyOn([[-x], [x]]))

for (const executor of [...CPU_EXECUTORS, nonBlocking(wasm), ...(gpu ? [webgpu(gpu.device)] : [])]) {
  test(`from ±1 to ±3 the plain map is 3 tanh(6x/ε), on ${executor.name}`, async () => {
    const solved = async (outcome) => unwrap(typeof outcome === 'function' ? await outcome() : outcome)
    const [options, xs] = [{ epsilon: 4, executor }, [-20, 0, 0.3, 1]]
    const within = executor.finestTolerance ? 1e-5 : 1e-9
    const [across, own] = [3, 1].map((to) => (x) => to * Math.tanh((2 * to * x) / 4))
    const at = unwrap(cloud(xs.map((x) => [x])))
    const mapped = async (method) => (await solved(barycentricMap(narrow, wide, { ...options, method, at }))).images
    close((await mapped('plain')).coordinates, xs.map(across), within)
    close(
      (await mapped(undefined)).coordinates,
      xs.map((x) => x + across(x) - own(x)),
      within,
    )
    const { gradients } = await solved(positionGradients(narrow, wide, options))
    close(gradients[0], [across(1) - own(1), own(1) - across(1)], within)
  })
}

test('on a grid the plain map is the mean of each row of the plan, and empty cells have an image too', () => {
  const support = unwrap(
    regularGrid(
      [2, 3],
      [
        [0, 1],
        [0, 2],
      ],
    ),
  )
  const [alpha, beta] = [on(support, [1, 2, 0, 3, 1, 1]), on(support, [0, 1, 4, 1, 0, 2])]
  const { plan, value } = unwrap(transport(alpha, beta, { epsilon: 0.7, plan: true }))
  const result = unwrap(barycentricMap(alpha, beta, { epsilon: 0.7, method: 'plain' }))
  close(result.value, value)
  for (const i of [0, 1, 3, 4, 5]) {
    const meanOf = (y) => plan[i].reduce((total, mass, j) => total + mass * y(j), 0) / alpha.masses[i]
    close(result.images.coordinates.slice(2 * i, 2 * i + 2), [meanOf((j) => +(j > 2)), meanOf((j) => j % 3)], 1e-8)
  }
  assert.ok(result.images.coordinates.every((x) => x > 0 && x < 2))
})

test('large clouds, which are summed on a lattice or by blocks, are mapped onto their shifted copies', () => {
  const random = randomFrom(5)
  for (const shift of [[0.5], [0.5, -0.25], [0.5, 0, 1, 0]]) {
    const points = range(shift.length > 2 ? 1100 : 3000).map(() => shift.map(() => random()))
    const moved = points.map((point) => point.map((x, axis) => x + shift[axis]))
    const { images, mapError } = unwrap(barycentricMap(evenlyOn(points), evenlyOn(moved), { epsilon: 0.1 }))
    close(images.coordinates, moved.flat(), 1e-7)
    assert.ok(mapError < 2e-3)
  }
})

test('a proof is of the value, and a solve that falls short keeps its map and its bound', () => {
  const pair = [onLine(LEFT), onLine(RIGHT)]
  for (const method of ['debiased', 'plain']) {
    const { proof, value, errorBound } = unwrap(positionGradients(...pair, { epsilon: 1, method, proof: true }))
    assert.is(proof.answer, value)
    assert.ok(unwrap(verify(proof)).gap <= errorBound)
  }
  const { last } = refused(
    barycentricMap(...pair, { epsilon: 0.1, maxIterations: 1 }),
    /after 1 sweeps/,
    'NotConverged',
  )
  assert.is(last.images.coordinates.length, 5)
  assert.ok(last.mapError > 0.1)
})

test('bad input is refused with its cause', () => {
  const map = (options) => barycentricMap(narrow, wide, { epsilon: 1, ...options })
  refused(barycentricMap(onBins([1]), onBins([1]), { epsilon: 1 }), /need a grid or a cloud/)
  refused(
    map({
      cost: {
        matrix: [
          [0, 1],
          [1, 0],
        ],
      },
    }),
    /cost.matrix cannot be combined with barycentricMap/,
    'Unsupported',
  )
  refused(map({ method: 'ibp' }), /method must be one of debiased, plain/)
  refused(map({ at: [[0]] }), /at must come from grid/)
  refused(map({ at: unwrap(bins(2)) }), /at must be a grid or a cloud/)
  refused(map({ at: unwrap(cloud([[0, 0]])) }), /at has dimension 2 and the measures 1/)
  refused(map({ at: unwrap(cloud([[1e9]])) }), /rounding would decide the map/, 'Unsupported')
  refused(barycentricMap(null, wide, { epsilon: 1 }), /alpha/)
  refused(barycentricMap(narrow, wide, undefined), /options must be an object/)
  refused(
    positionGradients(narrow, wide, { epsilon: 1, at: narrow.support }),
    /^at cannot be combined with/,
    'Unsupported',
  )
  refused(positionGradients(narrow, wide, { epsilon: 1, cost: { power: 1 } }), /squared distance/, 'Unsupported')
})

test('the exact plan between a cloud and its shuffled, shifted copy is that shuffle', async () => {
  const random = randomFrom(3)
  for (const dimension of [1, 2]) {
    const points = range(30).map(() => range(dimension).map(() => random()))
    const copy = range(30).map((j) => points[(7 * j) % 30].map((x) => x + 2))
    const { moves } = unwrap(await exactTransport(evenlyOn(points), evenlyOn(copy))())
    // 13 undoes 7.
    close(
      moves.flat(),
      range(30).flatMap((i) => [i, (13 * i) % 30, 1 / 30]),
    )
  }
})

test('the exact plan has no moves of mere rounding, and keeps that of a light cell', async () => {
  const movesOf = async (...sides) => unwrap(await exactTransport(...sides.map(onLine))()).moves
  // Each three cells go to two, in four moves.
  assert.is((await movesOf(Array(90).fill(1), Array(60).fill(1))).length, 120)
  assert.equal((await movesOf([1e-40, 0, 1], [0, 1]))[0], [0, 1, 1e-40])
})

test.run()
