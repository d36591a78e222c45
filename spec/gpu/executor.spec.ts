import { spawnSync } from 'node:child_process'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { countCalls } from '../../bench/counted-device.js'
import { nestedEllipses } from '../../examples/shapes.js'
import { geometryOf } from '../../src/geometry/geometry-of.js'
import { requestGpu, webgpu } from '../../src/gpu/index.js'
import {
  barycenter,
  certify,
  cloud,
  grid,
  regularGrid,
  sharpBarycenter,
  sharpTransport,
  sinkhornDivergence,
  transport,
  unwrap,
} from '../../src/index.js'
import { verify } from '../../src/proof/index.js'
import { close, refused } from '../support/assertions.js'
import { file, jsonOf } from '../support/command.js'
import { LEFT, on, onLine, range, RIGHT, spike } from '../support/fixtures.js'
import { onGpu, onOwnGpu, replace, withAdapter } from '../support/gpu.js'

const pair = [onLine(LEFT), onLine(RIGHT)]

onOwnGpu(
  'nested ellipses, whose scalings are far beyond float32, are certified in float64, with little traffic',
  async (executor, device) => {
    const [inputs, counts] = [nestedEllipses(2, 24), countCalls(device)]
    const { measure, iterations, scalings } = unwrap(await barycenter(inputs, { epsilon: 0.002, executor })())
    assert.ok(Math.min(...scalings.logD) < -2 * Math.log(3.4e38))
    assert.is(unwrap(certify(measure, inputs, { epsilon: 0.002, tolerance: 2e-4 })).verdict, 'good')
    assert.ok(counts.readBacks < iterations && counts.dispatches > 50 * counts.submissions)
    // The result is four fields of 8 bytes a cell.
    assert.ok((counts.bytesRead - 4 * 8 * 24 * 24) / counts.readBacks < 256)
    assert.ok(counts.pipelines <= 30 && counts.bindGroups < counts.dispatches / 10)
    assert.is(counts.liveBuffers, 0)
  },
)

onGpu('a solve is finished in float64, and so meets the tolerances of any other executor', async (executor) => {
  const spikes = [0, 4].map((cell) => onLine(spike(5, cell)))
  const { measure, tolerance } = unwrap(await barycenter(spikes, { epsilon: 1, method: 'ibp', executor })())
  close(measure.masses, onLine(range(5).map((x) => Math.exp(-((x - 2) ** 2)))).masses, 1e-9)
  assert.is(tolerance, 1e-9)
  close(unwrap(await transport(pair[0], spikes[1], { epsilon: 1, executor })()).value, 11.25, 1e-12)
  for (const algorithm of ['accelerated', 'paper']) {
    const options = { epsilon: 0.1, method: 'ibp', algorithm, tolerance: 1e-10 }
    const result = unwrap(await barycenter(pair, { ...options, proof: true, executor })())
    assert.ok(unwrap(verify(result.proof)).gap <= 1e-11)
  }
  for (const solver of [transport, sinkhornDivergence, sharpTransport])
    assert.ok(unwrap(await solver(...pair, { epsilon: 1, tolerance: 1e-12, executor })()).marginalError <= 1e-12)
  refused(
    await sharpBarycenter(pair, { epsilon: 1, tolerance: 1e-9, executor })(),
    /cannot reach tolerance 1e-9; ask for 0.00001 or more/,
    'Unsupported',
  )
  const unused = { matrix: range(5).map((i) => range(5).map((j) => (i === 4 && j === 0 ? 1e9 : (i - j) ** 2))) }
  close(unwrap(await transport(pair[0], spikes[0], { epsilon: 1, cost: unused, executor })()).value, 1.25, 1e-12)
  const onProgress = () => assert.unreachable('it is refused before any sweep')
  refused(await transport(...pair, { epsilon: 1e-9, executor, onProgress })(), /holds 1e7/, 'Unsupported')
  refused(await certify(pair[0], pair, { epsilon: 1, executor })(), /needs float64/, 'Unsupported')
})

onGpu("a result's proof is checked like any other, and bears out its gap", async (executor) => {
  const inputs = nestedEllipses(2, 16)
  for (const method of ['debiased', 'ibp', 'product']) {
    const { gap, proof, tolerance } = unwrap(
      await barycenter(inputs, { epsilon: 0.01, method, proof: true, executor })(),
    )
    assert.ok(unwrap(verify(proof)).gap <= gap + 1e-13 && gap <= tolerance * 0.01 && tolerance <= 1e-4, method)
  }
  const { errorBound, proof } = unwrap(await sinkhornDivergence(...inputs, { epsilon: 0.01, proof: true, executor })())
  assert.ok(unwrap(verify(proof)).gap <= errorBound)
})

onGpu('points a billion from the origin keep their distances', async (executor) => {
  const shifted = (by) => on(unwrap(cloud([0, 0.25, 1].map((x) => [1e9 + x + by, -1e9]))), [1, 2, 3])
  close(unwrap(await sinkhornDivergence(shifted(0), shifted(0.5), { epsilon: 0.1, executor })()).value, 0.25, 1e-5)
})

onGpu(
  'a field of 200³ cells, past 65,535 groups, is written and summed within the default limits',
  async (executor, device) => {
    assert.equal(
      [device.limits.maxComputeWorkgroupsPerDimension, device.limits.maxStorageBufferBindingSize],
      [65_535, 2 ** 27],
    )
    const volume = unwrap(regularGrid([200, 200, 200]))
    const workspace = executor.open()
    const kernel = workspace.kernel(geometryOf(volume, unwrap(grid([[0], [0.5], [1]])), { power: 2 }, 0.01))
    const out = workspace.allocate(kernel.rows)
    workspace.apply([{ out, kernel, x: workspace.upload(new Float64Array(1)) }])
    const logSums = [0, 0.5, 1].map((centre) =>
      Math.log(volume.axes[0].reduce((total, x) => total + Math.exp(-((x - centre) ** 2) / 0.01), 0)),
    )
    close(await workspace.read([workspace.logSum(out)]), logSums[0] + logSums[1] + logSums[2], 2e-6)
    close((await workspace.download(out)).at(-1), -125, 1e-6)
    workspace.close()
  },
)

onGpu('more work than one submission holds loses nothing', async (executor) => {
  const workspace = executor.open()
  const field = workspace.upload(new Float64Array(1))
  const scalars = range(4200).map(() => {
    workspace.multiply(field, [[field, 1]], Math.LN2)
    return workspace.logMax(field)
  })
  close(
    await workspace.read(scalars),
    range(4200).map((i) => (i + 1) * Math.LN2),
    1e-9,
  )
  workspace.close()
})

onGpu('two solves may share a device', async (executor) => {
  const solve = (epsilon) => transport(...pair, { epsilon, executor })()
  assert.equal(await Promise.all([solve(1), solve(2)]), [await solve(1), await solve(2)])
})

onOwnGpu("a problem past the device's limits is refused with them", async (executor, device) => {
  const counts = countCalls(device)
  const point = on(unwrap(regularGrid([1, 1])), [1])
  refused(
    await barycenter([point], { epsilon: 1, support: unwrap(regularGrid([4200, 4200])), executor })(),
    /135 MiB, and this GPU device binds 128 MiB/,
    'TooLarge',
  )
  const wide = on(unwrap(cloud([range(2000)])), [1])
  refused(await transport(wide, wide, { epsilon: 1, executor })(), /2000 coordinates/, 'TooLarge')
  assert.is(counts.liveBuffers, 0)
})

onOwnGpu('a device that is lost in mid-solve, or was before, is a typed error', async (executor, device) => {
  refused(
    await transport(...pair, { epsilon: 1, onProgress: () => device.destroy(), executor })(),
    /device was lost/,
    'ExecutorFailed',
  )
  refused(await transport(...pair, { epsilon: 1, executor })(), /device was lost/, 'ExecutorFailed')
})

onOwnGpu('a validation error is a typed error', async (executor, device) => {
  replace(
    device,
    'createBuffer',
    (create) => (description) => create({ ...description, usage: description.usage & ~64 }),
  )
  refused(await transport(...pair, { epsilon: 1, executor })(), /validation error/, 'ExecutorFailed')
})

/** Makes every error scope of one kind report this. */
function playBack(device, filter, message) {
  const scopes = []
  replace(device, 'pushErrorScope', (push) => (pushed) => (scopes.push(pushed), push(pushed)))
  replace(device, 'popErrorScope', (pop) => () => {
    const error = scopes.pop() === filter ? { message } : null
    return pop().then(() => error)
  })
}

onOwnGpu(
  'a lost device that raises validation errors, as in Firefox, is still called lost',
  async (executor, device) => {
    playBack(device, 'validation', "Buffer with '' label is invalid")
    device.destroy()
    refused(await transport(...pair, { epsilon: 1, executor })(), /device was lost/, 'ExecutorFailed')
  },
)

onOwnGpu('running out of memory is a typed error', async (executor, device) => {
  // A device cannot be filled safely.
  playBack(device, 'out-of-memory', 'no room')
  refused(await transport(...pair, { epsilon: 1, executor })(), /ran out of memory.*no room/, 'TooLarge')
})

onGpu('the command and the request format reach it, and Node then exits by itself', async () => {
  const { barycenter: masses, tolerance } = await jsonOf([
    'barycenter',
    file('gpu.txt', '1 0 0\n0 0 1\n'),
    '--stack',
    '--method',
    'ibp',
    '--executor',
    'webgpu',
  ])
  close([...masses, tolerance], [0, 1, 0, 1e-9], 1e-12)
  const input = JSON.stringify({
    task: 'ot',
    support: { axes: [[0, 3]] },
    measures: [
      [1, 0],
      [0, 1],
    ],
    epsilon: 1,
    executor: 'webgpu',
  })
  const { status, stdout } = spawnSync(process.execPath, ['dist/cli/main.js', 'solve'], { input, timeout: 120_000 })
  close([status, JSON.parse(stdout).value], [0, 9], 1e-5)
})

test('no adapter, a WebGPU that breaks, and something that is no device are typed errors', async () => {
  const results = [
    await withAdapter(async () => null, requestGpu()),
    await withAdapter(() => Promise.reject(new Error('no driver')), requestGpu()),
  ]
  refused(results[0], /no adapter here; use the wasm executor/, 'Unsupported')
  refused(results[1], /does not start \(Error: no driver\)/, 'Unsupported')
  refused(
    await transport(...pair, { epsilon: 1, executor: webgpu(undefined) })(),
    /takes a GPUDevice, but was given undefined/,
  )
})

test.run()
