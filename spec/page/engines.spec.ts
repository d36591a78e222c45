import * as assert from 'uvu/assert'
import { close } from '../support/assertions.js'
import { pageSuite } from './browser.js'
import { momentsOf, settled, slide, textOf, varianceOf } from './user.js'

const radio = (page, name) => page.getByRole('radio', { name })

async function assertSolvedBy(page, engine) {
  assert.ok(await radio(page, engine).isChecked())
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

pageSuite('the page’s engines', (test) => {
  test(
    'a software adapter is not the default, gives the same answers, and can be lost and regained',
    async (page) => {
      await makeProblemsSmall(page)
      await assertSolvedBy(page, 'WebAssembly')
      assert.match(await textOf(page, '#engine .note'), 'software adapter')
      const expected = await answersOf(page)

      await radio(page, 'WebGPU').check()
      await settled(page)
      await assertSolvedBy(page, 'WebGPU')
      const found = await answersOf(page)
      close(found.gaussians, expected.gaussians, 3e-3)
      close(found.shapes, expected.shapes, 2e-3)

      for (const worker of page.workers()) await worker.evaluate('newestDevice.destroy()')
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
    'a hardware adapter is the default, and the user can leave it',
    async (page) => {
      await page.locator('#engine[aria-busy="false"]').waitFor()
      assert.match(await textOf(page, '#engine .note'), /^Running on WebGPU.*acme.*hardware adapter/)
      await radio(page, 'WebAssembly').check()
      await settled(page)
      await assertSolvedBy(page, 'WebAssembly')
    },
    { inWorker: poseAsHardware },
  )

  test(
    'without WebGPU the page says so and runs on WebAssembly',
    async (page) => {
      await settled(page)
      await assertSolvedBy(page, 'WebAssembly')
      assert.ok(await radio(page, 'WebGPU').isDisabled())
      assert.match(await textOf(page, '#engine .note'), 'WebGPU is not available')
    },
    { inWorker: 'delete WorkerNavigator.prototype.gpu' },
  )
})
