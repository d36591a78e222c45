// What other people's compilers and drivers do to a shader, played on its text.
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { geometryOf } from '../../src/geometry/geometry-of.js'
import * as elementwise from '../../src/gpu/wgsl/elementwise.js'
import { ALONG_AXIS, betweenPoints } from '../../src/gpu/wgsl/kernels.js'
import { FEW_THREADS, THREADS } from '../../src/gpu/wgsl/prelude.js'
import * as reductions from '../../src/gpu/wgsl/reductions.js'
import { cloud, transport, unwrap } from '../../src/index.js'
import { close, refused } from '../support/assertions.js'
import { LEFT, onLine, range, RIGHT } from '../support/fixtures.js'
import { compileAs, onOwnGpu } from '../support/gpu.js'
import { ORDERS, regrouped } from './regrouped.js'

test('every size in a shader is a plain number, which is all that Safari is sure to evaluate', () => {
  const shaders = [ALONG_AXIS, betweenPoints(3), ...Object.values({ ...elementwise, ...reductions }).flat(2)]
  for (const code of shaders.flatMap((shader) => [shader(FEW_THREADS), shader(THREADS)])) {
    assert.not.match(code, /\boverride\b/)
    const sizes = [...code.matchAll(/array<\w+, ([^>]*)>|@workgroup_size\((.*)\)/g)]
    assert.ok(sizes.length >= 3)
    for (const [, length, threads] of sizes) assert.match(length ?? threads, /^\d+$/)
  }
})

test('regrouping merges, cancels and reorders', () => {
  const code = 'fn f() { let s = a + b; let t = x + (y - z); return g(s - a, t + c * (d + e)); }'
  assert.match(regrouped(code, ORDERS.backwards), 'return g((b), (c * ((e + d)) - z + y + x));')
})

for (const [name, order] of Object.entries(ORDERS)) {
  onOwnGpu(
    `with sums regrouped ${name}, large logarithms and near points keep their digits`,
    async (executor, device) => {
      compileAs(device, (code) => regrouped(code, order))
      const workspace = executor.open()
      const logs = Float64Array.from(range(64), (i) => 3e6 * Math.sin(i))
      const [x, out] = [workspace.upload(logs), workspace.allocate(64)]
      workspace.multiply(out, [[x, 1 / 3]], 0.1)
      close(
        await workspace.download(out),
        logs.map((log) => log / 3 + 0.1),
        3e-7,
      )

      workspace.extrapolate(out, x, workspace.upload(new Float64Array(64).fill(-Infinity)), 1, 4096 * Math.LN2)
      close(
        await workspace.download(out),
        logs.map((log) => log + 4096 * Math.LN2),
        3e-7,
      )

      const mean = workspace.meanLog(workspace.upload(new Float64Array(64).fill(-6 * Math.LN2)), x)
      close(
        await workspace.read([mean]),
        logs.reduce((total, log) => total + log / 64, 0),
        3e-7,
      )

      // Under the power ½, an error of 1e-8 in this distance would be one of 1e-4 in the cost.
      const [rows, columns] = [[[0.9]], [[0.9 + 1e-10], [0]]].map((points) => unwrap(cloud(points)))
      const [kernel, sum] = [workspace.kernel(geometryOf(rows, columns, { power: 0.5 }, 0.01)), workspace.allocate(1)]
      workspace.apply([{ out: sum, kernel, x: workspace.upload(new Float64Array(2)) }])
      close(await workspace.download(sum), [-1e-3], 3e-7)
      workspace.close()
    },
  )
}

const SPOILT = {
  'regroups even what is held': [
    (code) => regrouped(code.replace(/(?<!fn )held4?\(/g, '('), ORDERS['additions first']),
    /computes wrongly: a long sum/,
  ],
  'ends long loops early': [
    (code) => code.replace('for (var axis = 0; axis <', 'for (var axis = 0; start + j < 300 && axis <'),
    /computes wrongly: a product with K between points is off by .*, where rounding allows 9.5e-7; update its driver/,
  ],
}

for (const [fault, [change, message]] of Object.entries(SPOILT)) {
  onOwnGpu(`a device that ${fault} is refused, each time`, async (executor, device) => {
    compileAs(device, change)
    const solve = transport(onLine(LEFT), onLine(RIGHT), { epsilon: 1, executor })
    for (const outcome of [await solve(), await solve()]) refused(outcome, message, 'ExecutorFailed')
  })
}

test.run()
