// Sums that are long, in terms or in turns of a loop, and as hard on float32 as they can be.
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { randomFrom } from '../../examples/shapes.js'
import { combinations, costsBetween, logApply, logSumExp } from '../../properties/harness/dense.js'
import { geometryOf } from '../../src/geometry/geometry-of.js'
import { bins, cloud, grid, reference, selfTransport, transport, unwrap } from '../../src/index.js'
import { close } from '../support/assertions.js'
import { on, range } from '../support/fixtures.js'
import { onGpu } from '../support/gpu.js'

/** Just too small to move a float32 of 1, even four at a time. */
const SMALL = 0.99 * 2 ** -26
const spikeOf = (size) => Float64Array.from(range(size), (j) => (j === 0 ? 0 : Math.log(SMALL)))
const logSumOfSpike = (size) => Math.log1p((size - 1) * SMALL)

const copies = (count, dimension, x) => unwrap(cloud(Array(count).fill(Array(dimension).fill(x))))
const tinyGrid = (...shape) => unwrap(grid(shape.map((length) => range(length).map((i) => i * 1e-12))))
const ofMatrix = (rows, columns) =>
  geometryOf(unwrap(bins(rows)), unwrap(bins(columns)), { matrix: Array(rows).fill(Array(columns).fill(0)) }, 1)
const ofPoints = (count, dimension) =>
  geometryOf(copies(2, dimension, 0), copies(count, dimension, 1), { power: 2 }, dimension)

/** Kernels whose entries are all the same, and that entry's logarithm. */
const FLAT = {
  'a matrix of 4,096 columns': () => [ofMatrix(8, 4096), 0],
  'a matrix of 100,001 columns': () => [ofMatrix(3, 100_001), 0],
  'a grid with a long first axis': () => [geometryOf(tinyGrid(9, 10), tinyGrid(16_501, 2), { power: 2 }, 1), 0],
  'a grid with a long last axis': () => [geometryOf(tinyGrid(3, 2), tinyGrid(3, 50_001), { power: 2 }, 1), 0],
  '70,000 points on a line': () => [ofPoints(70_000, 1), -1],
  '1,000 points in 64 dimensions': () => [ofPoints(1000, 64), -1],
  '60 points in 1,024 dimensions': () => [ofPoints(60, 1024), -1],
}

for (const [name, make] of Object.entries(FLAT)) {
  onGpu(`one great term hides none of the others in ${name}`, async (executor) => {
    const [[geometry, logEntry], workspace] = [make(), executor.open()]
    const kernel = workspace.kernel(geometry)
    const out = workspace.allocate(kernel.rows)
    workspace.apply([{ out, kernel, x: workspace.upload(spikeOf(kernel.columns)) }])
    const expected = Array(kernel.rows).fill(logEntry + logSumOfSpike(kernel.columns))
    close(await workspace.download(out), expected, 3e-7)
    const rounding = workspace.rounding(40, geometry)
    assert.ok(rounding > 6e-7 && rounding < (geometry.kind === 'separable' ? 2.7e-6 : 2e-6))
    workspace.close()
  })
}

onGpu(
  'on uneven grids of up to seven axes, at any size of logarithm, a product is within its stated rounding',
  async (executor) => {
    const [random, workspace] = [randomFrom(7), executor.open()]
    for (const shape of [[1, 2], [17, 23], [5, 9, 6], [3, 4, 5, 6], Array(7).fill(2)]) {
      const axes = shape.map((length) => range(length).map((i) => (i + 0.9 * random()) / length))
      const [support, points] = [unwrap(grid(axes)), combinations(axes)]
      const costs = costsBetween(points, points, 2)
      for (const [epsilon, spread] of [
        [10, 0.5],
        [0.03, 10],
        [1e-6, 1e5],
      ]) {
        const geometry = geometryOf(support, support, { power: 2 }, epsilon)
        const [logs, out] = [Float64Array.from(points, () => spread * random()), workspace.allocate(points.length)]
        workspace.apply([{ out, kernel: workspace.kernel(geometry), x: workspace.upload(logs) }])
        close(await workspace.download(out), logApply(costs, epsilon, logs), workspace.rounding(0, geometry) / 2)
      }
    }
    workspace.close()
  },
)

onGpu('one great term hides none of the others in a reduction', async (executor) => {
  const workspace = executor.open()
  for (const size of [32, 1024, 2 ** 20]) {
    const [x, none] = [spikeOf(size), new Float64Array(size).fill(-Infinity)].map((logs) => workspace.upload(logs))
    const logs = workspace.upload(new Float64Array(size).fill(0.3))
    const total = Math.exp(logSumOfSpike(size))
    const scalars = [workspace.logSum(x), workspace.distance(x, none), workspace.meanLog(x, logs)]
    close(await workspace.read(scalars), [Math.log(total), total, 0.3 * total], 1.2e-7)
  }
  workspace.close()
})

onGpu('an 8×4,096 problem with one spike reaches the finest tolerance', async (executor) => {
  const columns = range(4096).map((j) => (j === 0 ? 1 : SMALL))
  const [alpha, beta] = [on(unwrap(bins(8)), range(8).fill(1)), on(unwrap(bins(4096)), columns)]
  // With C = f ⊕ g the plan is α ⊗ β, and the value ⟨α, f⟩ + ⟨β, g⟩.
  const cost = { matrix: range(8).map((i) => range(4096).map((j) => i / 7 + j / 4096)) }
  const { value, errorBound } = unwrap(await transport(alpha, beta, { epsilon: 1, cost, tolerance: 1e-5, executor })())
  close(value, 0.5 + (4095 / 2) * beta.masses[1], errorBound)
  assert.ok(errorBound < 5e-5)
})

// These are slow, so only scripts/check-wgpu.sh runs them. Its driver is the faster, and the one that cuts loops short.
const inDeno = 'Deno' in globalThis ? onGpu : () => undefined

inDeno('100 points in 784 dimensions have the value of their cost matrix', async (executor) => {
  const random = randomFrom(3)
  const points = range(100).map(() => range(784).map(random))
  const [onBins, onPoints] = [bins(100), cloud(points)].map((support) => on(unwrap(support), range(100).fill(1)))
  const cost = { matrix: costsBetween(points, points, 2) }
  const expected = unwrap(selfTransport(onBins, { epsilon: 30, cost, executor: reference })).value
  const { right, left } = await selfTransport(onPoints, { epsilon: 30, maxIterations: 8, executor })()
  close((right ?? left.last).value, expected, 1e-4)
})

inDeno('a pass that is cut both by outputs and into ranges loses nothing', async (executor) => {
  const [to, from] = [
    [1, 1100],
    [1100, 260],
  ].map((shape) => shape.map((length) => range(length).map((i) => i / length)))
  const factors = from.map((axis) => axis.map((x) => Math.sin(40 * x)))
  const workspace = executor.open()
  const [kernel, out] = [
    workspace.kernel(geometryOf(unwrap(grid(to)), unwrap(grid(from)), { power: 2 }, 1)),
    workspace.allocate(1100),
  ]
  workspace.apply([{ out, kernel, x: workspace.upload(Float64Array.from(combinations(factors), ([f, g]) => f + g)) }])
  const along = (a, x) => logSumExp(from[a].map((y, j) => factors[a][j] - (x - y) ** 2))
  close(
    await workspace.download(out),
    to[1].map((x) => along(0, 0) + along(1, x)),
    3e-7,
  )
  workspace.close()
})

test.run()
