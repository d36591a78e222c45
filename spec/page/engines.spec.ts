import * as assert from 'uvu/assert'
import { close } from '../support/assertions.js'
import { pageSuite } from './browser.js'
import { momentsOf, settled, slide, textOf, varianceOf } from './user.js'

const radio = (page, name) => page.getByRole('radio', { name })

async function assertSolvedBy(page, engine, choice = engine) {
  assert.ok(await radio(page, choice).isChecked())
  assert.match(await textOf(page, '#engine .note'), `Running on ${engine}`)
  const statuses = await page.locator('.status').allTextContents()
  assert.is(statuses.length, 5)
  for (const status of statuses) assert.match(status, new RegExp(`^gap .* ${engine}$`))
}

/** WebGPU may be running in software here. */
async function makeProblemsSmall(page) {
  await page.selectOption('[name="side"]', '32')
  await slide(page, 'shapes', { epsilon: -2 })
  await slide(page, 'gaussians', { meanA: -0.5, meanB: 1 })
  await settled(page)
}

async function answersOf(page) {
  const gaussians = await Promise.all(['ibp', 'product', 'debiased'].map((method) => varianceOf(page, method)))
  const shapes = await Promise.all(['ibp', 'debiased'].map((method) => momentsOf(page, method)))
  return {
    gaussians: gaussians.map(({ computed }) => computed),
    shapes: shapes.flatMap((found) => [...found.centre, found.variance]),
  }
}

const keepDevices = `{
  const { requestDevice } = GPUAdapter.prototype
  GPUAdapter.prototype.requestDevice = async function (...given) {
    return (self.newestDevice = await requestDevice.apply(this, given))
  }
}`

const poseAsHardware = `Object.defineProperty(GPUAdapter.prototype, 'info', {
  value: { vendor: 'acme', architecture: 'mock', device: '', description: '', isFallbackAdapter: false },
})`

/** The worker's clock stands still, but for `self.lag.wasm` ms at each of its answers and `.webgpu` at each read-back. */
const setClock = `{
  let time = 0
  performance.now = () => time
  self.lag = { wasm: 0, webgpu: 0 }
  self.readBacks = 0
  const [{ mapAsync }, post] = [GPUBuffer.prototype, postMessage]
  GPUBuffer.prototype.mapAsync = function (...given) {
    time += lag.webgpu
    readBacks++
    return mapAsync.apply(this, given)
  }
  self.postMessage = (report) => {
    if (report.type === 'answer' && report.engine === 'wasm') time += lag.wasm
    post(report)
  }
}`

const inWorkers = (page, source) => Promise.all(page.workers().map((worker) => worker.evaluate(source)))

pageSuite('the page’s engines', (test) => {
  test(
    'a software adapter is not the default, gives the same answers, and can be lost and regained',
    async (page) => {
      await makeProblemsSmall(page)
      await assertSolvedBy(page, 'WebAssembly', 'Automatic')
      assert.match(await textOf(page, '#engine .note'), 'software adapter')
      const expected = await answersOf(page)

      await radio(page, 'WebGPU').check()
      await settled(page)
      await assertSolvedBy(page, 'WebGPU')
      const found = await answersOf(page)
      close(found.gaussians, expected.gaussians, 3e-3)
      close(found.shapes, expected.shapes, 2e-3)

      await inWorkers(page, 'newestDevice.destroy()')
      await slide(page, 'shapes', { weight: 0.6 })
      await settled(page)
      assert.match(await textOf(page, '#engine-warning'), 'The GPU stopped working')
      await assertSolvedBy(page, 'WebAssembly')

      await radio(page, 'WebGPU').check()
      await settled(page)
      await assertSolvedBy(page, 'WebGPU')
      assert.is(await textOf(page, '#engine-warning'), '')
    },
    { inWorker: keepDevices },
  )

  test(
    'a hardware adapter takes over only the jobs at which it has been timed and won, and the user can leave it',
    async (page) => {
      await makeProblemsSmall(page)
      assert.match(await textOf(page, '#engine .note'), /WebGPU where that proves faster.*acme.*hardware adapter/)
      await assertSolvedBy(page, 'WebAssembly', 'Automatic')
      assert.equal(await inWorkers(page, 'readBacks'), [0, 0])

      await inWorkers(page, 'lag = { wasm: 1e5, webgpu: 100 }')
      const isOnGpu = async (panel) => /WebGPU$/.test(await textOf(page, `#${panel} [data-method="ibp"] .status`))
      for (let turn = 0; !(await isOnGpu('gaussians')); turn++) {
        assert.ok(turn < 300, 'the GPU has not taken over')
        await page.waitForTimeout(500)
        await slide(page, 'gaussians', { weight: turn % 2 ? 0.5 : 0.4 })
        await settled(page)
      }
      assert.not(await isOnGpu('shapes'))

      await radio(page, 'WebAssembly').check()
      await settled(page)
      await assertSolvedBy(page, 'WebAssembly')
    },
    { inWorker: `${poseAsHardware};${setClock}` },
  )

  test(
    'without WebGPU the page says so and runs on WebAssembly',
    async (page) => {
      await settled(page)
      await assertSolvedBy(page, 'WebAssembly', 'Automatic')
      assert.ok(await radio(page, 'WebGPU').isDisabled())
      assert.match(await textOf(page, '#engine .note'), 'WebGPU is not available')
    },
    { inWorker: 'delete WorkerNavigator.prototype.gpu' },
  )
})
