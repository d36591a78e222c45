// What every executor must do. Expected values come from the definitions, on whole matrices.
import { suite } from 'uvu'
import * as assert from 'uvu/assert'
import { randomFrom } from '../../examples/shapes.js'
import {
  combinations,
  costsBetween,
  integral,
  l1,
  logApply,
  logSumExp,
  sum,
  transpose,
  wrappedCosts,
} from '../../properties/harness/dense.js'
import { big } from '../../properties/harness/fifty-digits.js'
import { powerMeanError } from '../../src/executors/power-mean.js'
import { geometryOf } from '../../src/geometry/geometry-of.js'
import { bins, cloud, grid, periodic, unwrap } from '../../src/index.js'
import { close } from '../support/assertions.js'
import { range } from '../support/fixtures.js'

const random = randomFrom(5)
const logsOf = (count, spread, zeros = 0) =>
  Float64Array.from(range(count), () => (random() < zeros ? -Infinity : spread * (2 * random() - 1)))
const unevenAxis = (length) => range(length).map((i) => (i + 0.8 * random()) / length)
const someOf = (count, share) => Int32Array.from(range(count).filter((i) => i === count >> 1 || random() < share))

const gridOf = (...lengths) => {
  const axes = lengths.map(unevenAxis)
  return { support: unwrap(grid(axes)), points: combinations(axes) }
}
const cloudOf = (count, dimension) => {
  const points = range(count).map(() => range(dimension).map(random))
  return { support: unwrap(cloud(points)), points }
}

/** Rows, columns, the power, and the share of cells that a sparse kernel keeps. */
const SHAPES = {
  'a line': [gridOf(13), gridOf(9), 2],
  'a long line': [gridOf(210), gridOf(173), 2],
  'one cell': [gridOf(1, 1), gridOf(1, 1), 2],
  'oblong grids': [gridOf(7, 10), gridOf(5, 3), 2],
  'a wide grid': [gridOf(3, 70), gridOf(2, 41), 2],
  volumes: [gridOf(3, 5, 6), gridOf(4, 1, 5), 2],
  'four axes': [gridOf(2, 3, 2, 3), gridOf(3, 2, 2, 2), 2],
  'a grid with power 1': [gridOf(4, 5), gridOf(4, 5), 1],
  'a cloud and a grid': [cloudOf(11, 2), gridOf(3, 4), 0.5],
  'large clouds': [cloudOf(1100, 3), cloudOf(1030, 3), 2, 0.02],
  'large clouds with power 1': [cloudOf(1100, 2), cloudOf(1030, 2), 1, 0.02],
  'large clouds with power 1.3': [cloudOf(1100, 1), cloudOf(1030, 1), 1.3, 0.02],
}

/** `getExecutor` may wait. */
export function executorLaws(name, getExecutor) {
  const laws = suite(`the laws of executors: ${name}`)

  /** `body` gets a workspace, and `expect(field or scalars, expected, magnitude)`, which allows rounding at that magnitude. */
  function law(title, body) {
    laws(title, async () => {
      const workspace = (await getExecutor()).open()
      const expect = async (found, expected, magnitude = 1) =>
        close(
          await (Array.isArray(found) ? workspace.read(found) : workspace.download(found)),
          expected,
          32 * workspace.precision * magnitude,
        )
      try {
        await body(workspace, expect)
      } finally {
        workspace.close()
      }
    })
  }

  for (const size of [1, 2, 7, 8, 9, 100, 70_001]) {
    law(
      `element-wise operations on ${size} entries, with zeros and far beyond the range of a float`,
      async (workspace, expect) => {
        const spread = 5000
        const [xs, ys, zs] = [logsOf(size, spread, 0.2), logsOf(size, spread, 0.2), logsOf(size, spread)]
        const near = xs.map((x) => x + (random() < 0.5 ? 1 : -1) * (0.5 + random()))
        const [x, y, z, w] = [xs, ys, zs, near].map((logs) => workspace.upload(logs))
        const out = workspace.allocate(size)
        workspace.multiply(out, [])
        await expect(
          out,
          xs.map(() => 0),
        )

        workspace.multiply(
          out,
          [
            [x, 0.5],
            [y, -1],
          ],
          3,
        )
        await expect(
          out,
          xs.map((log, i) => (Number.isFinite(log + ys[i]) ? 0.5 * log - ys[i] + 3 : -Infinity)),
          spread,
        )
        workspace.multiply(out, [
          [z, 2],
          [x, 0],
          [z, -0.25],
          [y, 1],
        ])
        await expect(
          out,
          zs.map((log, i) => 1.75 * log + ys[i]),
          spread,
        )
        workspace.multiply(out, [[x, 0]], -2)
        await expect([workspace.logSum(out)], [Math.log(size) - 2], 20)
        for (const [field, logs] of [
          [y, ys],
          [w, near],
        ]) {
          workspace.add(out, x, field)
          await expect(
            out,
            xs.map((log, i) => logSumExp([log, logs[i]])),
            spread,
          )
          workspace.excess(out, x, field)
          await expect(
            out,
            xs.map((log, i) => (log > logs[i] ? log + Math.log1p(-Math.exp(logs[i] - log)) : -Infinity)),
            spread,
          )
          workspace.extrapolate(out, x, field, 0.5, 1)
          await expect(
            out,
            xs.map((log, i) => (log === -Infinity ? log : log + 0.5 * Math.max(-1, Math.min(1, log - logs[i])))),
            spread,
          )
        }
        workspace.excess(out, z, z)
        await expect([workspace.logSum(out), workspace.logMax(out)], [-Infinity, -Infinity])
        workspace.multiply(z, [
          [z, 1],
          [z, 1],
        ])
        await expect(
          z,
          zs.map((log) => 2 * log),
          spread,
        )
      },
    )

    law(`power means of ${size} entries lose no digits, however small the power or a share`, async (workspace) => {
      const out = workspace.allocate(size)
      for (const [power, q, spread] of [
        [0.9, 0.3, 3],
        [0.01, 1e-200, 5000],
        [1e-3, 0.8, 30],
        [1e-6, 0.25, 5000],
        [1e-19, 0.4, 100],
      ]) {
        const [xs, ys] = [logsOf(size, spread), logsOf(size, spread)]
        const [x, y] = [xs, ys].map((logs) => workspace.upload(logs))
        workspace.powerMean(out, x, y, 1 - q, q, power)
        const term = (share, log) => big(log).times(big(power)).exp().times(share)
        const expected = (i) =>
          term(big(1).minus(big(q)), xs[i])
            .plus(term(big(q), ys[i]))
            .ln()
            .div(big(power))
            .toNumber()
        const some = range(Math.min(size, 20)).map((i) => size - 1 - i)
        const found = await workspace.download(out)
        close(
          some.map((i) => found[i]),
          some.map(expected),
          powerMeanError(workspace, power, spread, 2 * spread),
        )
      }
    })

    law(`reductions over ${size} entries`, async (workspace, expect) => {
      const [xs, ys, zs] = [logsOf(size, 3, 0.2).with(0, 1), logsOf(size, 3), logsOf(size, 3)]
      const total = Math.log(sum(xs.map(Math.exp)))
      const masses = xs.map((log) => Math.exp(log - total))
      const [x, y, z] = [xs, ys, zs].map((logs) => workspace.upload(logs))
      // The expected sums are plain ones, whose own rounding grows with the size.
      const magnitude = 10 + Math.sqrt(size)
      await expect(
        [workspace.logSum(x), workspace.logMax(x)],
        [total, xs.reduce((most, log) => Math.max(most, log))],
        magnitude,
      )
      workspace.multiply(x, [[x, 1]], 4096)
      await expect([workspace.normalize(x)], [total + 4096], 4096)
      await expect([workspace.logSum(x)], [0], magnitude)
      const scalars = [workspace.meanLog(x, y), workspace.meanLog(x, x), ...workspace.meanLogProducts(x, y, [z, x])]
      const logs = masses.map(Math.log)
      await expect(
        scalars,
        [ys, logs, ys.map((log, i) => log * zs[i]), ys.map((log, i) => log * logs[i])].map((values) =>
          integral(masses, values),
        ),
        4096,
      )
      await expect([workspace.distance(y, z)], [l1(ys.map(Math.exp), zs.map(Math.exp))], size * magnitude)
    })
  }

  /** Conditional means under a plan, along its rows, and their adjoint along its columns. */
  async function checkSigned(workspace, expect, kernel, costs, epsilon, spread, reach) {
    const bs = logsOf(kernel.columns, spread, 0.2).with(0, 0)
    const sums = Float64Array.from(logApply(costs, epsilon, bs))
    const shares = costs.map((row, i) => row.map((cost, j) => Math.exp(bs[j] - cost / epsilon - sums[i])))
    const [xs, ys] = [logsOf(kernel.rows, 1, 0.1), logsOf(kernel.columns, 1, 0.1)]
    const [b, s, x, y] = [bs, sums, xs, ys].map((logs) => workspace.upload(logs))
    const [left, right] = [workspace.allocate(kernel.rows), workspace.allocate(kernel.columns)]
    workspace.applySigned([
      { out: left, kernel, x: y, inner: [b, 1], outer: [s, -1] },
      { out: right, kernel, x, inner: [s, -1], outer: [b, 1], transposed: true },
    ])
    const times = (matrix, values) =>
      matrix.map((row) =>
        integral(
          row,
          values.map((v) => (v > -Infinity ? v : 0)),
        ),
      )
    await expect(left, times(shares, ys), spread + reach)
    await expect(right, times(transpose(shares), xs), kernel.rows * (spread + reach))
    workspace.free(b, s, x, y, left, right)
  }

  async function checkKernel(workspace, expect, geometry, allCosts, rows, columns) {
    const { epsilon } = geometry
    const costs = allCosts(rows, columns)
    const reach = 10 + Math.max(...costs.map((row) => Math.max(...row.map(Math.abs)))) / epsilon
    const kernel = workspace.kernel(geometry, rows, columns)
    assert.equal([kernel.rows, kernel.columns], [costs.length, costs[0].length])
    const [left, right] = [workspace.allocate(kernel.rows), workspace.allocate(kernel.columns)]
    for (const [spread, zeros] of [
      [1, 0],
      [400, 0.3],
      [1, 0.9],
      [3e4, 0],
      [1, 1],
      [1, 0],
    ]) {
      const [as, bs] = [logsOf(kernel.rows, spread, zeros), logsOf(kernel.columns, spread, zeros)]
      const products = [
        { out: left, kernel, x: workspace.upload(bs) },
        { out: right, kernel, x: workspace.upload(as), transposed: true },
      ]
      const expected = [logApply(costs, epsilon, bs), logApply(transpose(costs), epsilon, as)]
      for (const batches of [[products], products.map((product) => [product])]) {
        for (const { out } of products) workspace.multiply(out, [])
        for (const batch of batches) workspace.apply(batch)
        await expect(left, expected[0], spread + reach)
        await expect(right, expected[1], spread + reach)
      }
    }
    for (const spread of [1, 150, 3e3]) await checkSigned(workspace, expect, kernel, costs, epsilon, spread, reach)
    const bs = logsOf(kernel.columns, 2)
    const as = Float64Array.from(logApply(costs, epsilon, bs), (log) => -log - Math.log(kernel.rows))
    const cost = sum(
      costs.map((row, i) => sum(row.map((entry, j) => entry * Math.exp(as[i] + bs[j] - entry / epsilon)))),
    )
    await expect([workspace.transportCost(kernel, workspace.upload(as), workspace.upload(bs))], [cost], reach)
    workspace.free(kernel, left, right)
  }

  const chosen = (items, cells) => (cells ? Array.from(cells, (cell) => items[cell]) : items)

  for (const [shape, [rows, columns, power, share]] of Object.entries(SHAPES)) {
    law(
      `K, Kᵀ, their signed forms and the transport cost on ${shape}, whole and sparse, at every ε`,
      async (workspace, expect) => {
        const costs = (i, j) => costsBetween(chosen(rows.points, i), chosen(columns.points, j), power)
        for (const epsilon of [100, 0.05, 1e-3, 1e-4, 5e-7]) {
          const geometry = geometryOf(rows.support, columns.support, { power }, epsilon)
          const [some, others] = [someOf(rows.points.length, share ?? 0.3), someOf(columns.points.length, share ?? 0.3)]
          for (const cells of share ? [[some, others]] : [[], [some], [some, others]])
            await checkKernel(workspace, expect, geometry, costs, ...cells)
        }
      },
    )
  }

  for (const [shape, rows, columns, periods] of [
    ['a circle', gridOf(13), gridOf(9), [0.7]],
    ['a cylinder', gridOf(7, 10), gridOf(5, 3), [null, 1]],
    ['a torus in a volume', gridOf(3, 9, 6), gridOf(4, 1, 11), [0.4, null, 1.1]],
    ['a cloud and a grid on a torus', cloudOf(11, 2), gridOf(3, 4), [1, 0.3]],
  ]) {
    law(`the same on ${shape}`, async (workspace, expect) => {
      const [from, to] = [rows, columns].map(({ support }) => unwrap(periodic(support, periods)))
      for (const epsilon of [3, 0.05, 1e-4, 5e-7]) {
        const costs = (i, j) => wrappedCosts(chosen(rows.points, i), chosen(columns.points, j), periods, epsilon)
        for (const cells of [[], [someOf(rows.points.length, 0.3), someOf(columns.points.length, 0.3)]])
          await checkKernel(workspace, expect, geometryOf(from, to, { power: 2 }, epsilon), costs, ...cells)
      }
    })
  }

  law('the same on an oblong matrix with negative costs', async (workspace, expect) => {
    const matrix = range(5).map(() => range(11).map(() => random() - 0.3))
    const costs = (i, j) => chosen(matrix, i).map((row) => chosen(row, j))
    for (const epsilon of [1, 1e-3, 1e-6]) {
      const geometry = geometryOf(unwrap(bins(5)), unwrap(bins(11)), { matrix }, epsilon)
      for (const cells of [[], [someOf(5, 0.5), someOf(11, 0.5)]])
        await checkKernel(workspace, expect, geometry, costs, ...cells)
    }
  })

  for (const [shape, lengths, epsilons] of [
    ['an axis too long to tabulate', [2, 2100], [1e-3, 1e-6]],
    ['a grid much finer than √ε', [210, 190], [4, 0.02, 0.004]],
  ]) {
    law(`K on ${shape}`, async (workspace) => {
      const { support, points } = gridOf(...lengths)
      const rows = [0, ...someOf(points.length, 6 / points.length), points.length - 1]
      const costs = costsBetween(chosen(points, rows), points, 2)
      const out = workspace.allocate(points.length)
      for (const epsilon of epsilons) {
        const kernel = workspace.kernel(geometryOf(support, support, { power: 2 }, epsilon))
        // From one corner alone, every entry of a column of K shows.
        for (const logs of [logsOf(points.length, 3), logsOf(points.length, 3, 1).with(0, 0)]) {
          workspace.apply([{ out, kernel, x: workspace.upload(logs) }])
          close(
            chosen(await workspace.download(out), rows),
            logApply(costs, epsilon, logs),
            32 * workspace.precision * (20 + 2 / epsilon),
          )
        }
      }
    })
  }

  law('fields are copies, and two workspaces do not meet', async (workspace, expect) => {
    const logs = Float64Array.of(1, 2, 3)
    const field = workspace.upload(logs)
    logs.fill(0)
    ;(await workspace.download(field)).fill(0)
    const other = (await getExecutor()).open()
    other.multiply(other.allocate(5000), [], 7)
    other.close()
    await expect(field, [1, 2, 3])
  })

  laws.run()
}
