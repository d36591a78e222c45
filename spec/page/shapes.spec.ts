import { readFileSync } from 'node:fs'
import { PNG } from 'pngjs'
import * as assert from 'uvu/assert'
import { close } from '../support/assertions.js'
import { pageSuite } from './browser.js'
import { drawnCentre, momentsOf, pngFile, proofOf, settled, slide, textOf, upload, varianceOf } from './user.js'

// A picture 336 pixels wide is placed, unscaled, in the middle of a square of 384.
const RADIUS = 42
const disc = (name, [cx, cy], ink, paper) =>
  pngFile(name, 336, 240, (x, y) => (Math.hypot(x + 24.5 - 384 * cx, y + 72.5 - 384 * cy) < RADIUS ? ink : paper))
const DISC_VARIANCE = (RADIUS / 384) ** 2 / 2

pageSuite('the page’s shapes', (test) => {
  test('between a dark disc and a light one lies that disc, and IBP adds ε to its variance', async (page) => {
    await upload(page, 'A', disc('dark.png', [0.25, 0.375], 30, 250))
    await upload(page, 'B', disc('light.png', [0.75, 0.625], 255, 0))
    for (const [weight, centre] of [
      [0.5, [0.5, 0.5]],
      [0.25, [0.375, 0.4375]],
    ]) {
      await slide(page, 'shapes', { weight, epsilon: -2.7 })
      await settled(page)
      for (const [method, blur] of Object.entries({ ibp: 0.002, debiased: 2 * 0.03 * 0.002 })) {
        const found = await momentsOf(page, method)
        close(found.centre, centre, 2e-3)
        close(found.variance, DISC_VARIANCE + blur, 2e-4)
        close(await drawnCentre(page, `#shapes [data-method="${method}"]`), centre, 5e-3)
        assert.ok((await proofOf(page, 'shapes', method)).gap <= 1.1e-4 * 0.002)
      }
    }
  })

  test('damping starts at 0.03, adds about λε to the variance on each axis, and brings a distance', async (page) => {
    const status = () => textOf(page, '#shapes [data-method="debiased"] .status')
    assert.is(await page.inputValue('[name="damping"]'), '0.03')
    const variances = []
    for (const damping of [0, 0.3]) {
      await slide(page, 'shapes', { damping })
      await settled(page)
      assert.is(/L1 error ≤/.test(await status()), damping > 0)
      variances.push((await momentsOf(page, 'debiased')).variance)
    }
    close(variances[1] - variances[0], 2 * 0.3 * 0.002, 2e-4)
  })

  test('a stroke on the pad becomes the shape, Clear starts again, and Save gives the picture', async (page) => {
    await page.getByRole('button', { name: 'Draw shape A' }).click()
    const pad = page.getByLabel('Pad to draw shape A on')
    async function stroke(...points) {
      await pad.scrollIntoViewIfNeeded()
      const { x, y, width } = await pad.boundingBox()
      for (const [i, [u, v]] of points.entries()) {
        await page.mouse.move(x + u * width, y + v * width)
        if (i === 0) await page.mouse.down()
      }
      await page.mouse.up()
      await settled(page)
    }
    await slide(page, 'shapes', { weight: 0 })
    await stroke([0.2, 0.3], [0.6, 0.3])
    close((await momentsOf(page, 'debiased')).centre, [0.4, 0.3], 0.01)
    await page.locator('#shape-a').getByRole('button', { name: 'Clear' }).click()
    await stroke([0.75, 0.5])
    close((await momentsOf(page, 'debiased')).centre, [0.75, 0.5], 0.01)

    const saved = page.waitForEvent('download')
    await page.getByRole('button', { name: 'Save the debiased picture' }).click()
    assert.is((await saved).suggestedFilename(), 'debiased-barycenter.png')
    const { width, data } = PNG.sync.read(readFileSync(await (await saved).path()))
    const greenAt = (u) => data[4 * (width * (width / 2) + u * width) + 1]
    assert.ok(greenAt(0.75) > 150 && greenAt(0.25) < 30)
  })

  test('a blank or unreadable image is refused in words, and the shape stays until a good one comes', async (page) => {
    await upload(
      page,
      'A',
      pngFile('white.png', 20, 20, () => 255),
    )
    assert.match(await textOf(page, '#shape-a .warning'), '“white.png” is blank')
    await upload(page, 'A', { name: 'notes.png', mimeType: 'image/png', buffer: Buffer.from('no picture') })
    assert.match(await textOf(page, '#shape-a .warning'), '“notes.png” could not be read')
    assert.is(await page.inputValue('#shape-a select'), 'Ring')

    const svg = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 14 14"><circle cx="3" cy="9" r="2"/></svg>'
    await upload(page, 'A', { name: 'dot.svg', mimeType: 'image/svg+xml', buffer: Buffer.from(svg) })
    assert.is(await textOf(page, '#shape-a .warning'), '')
    close(await drawnCentre(page, '#shape-a'), [4 / 16, 10 / 16], 5e-3)
  })

  test('Play swings the weight back from the end, and Pause stops it', async (page) => {
    await slide(page, 'shapes', { weight: 0.95 })
    await page.getByRole('button', { name: 'Play' }).click()
    await page.waitForFunction(() => document.querySelector('#shapes [name="weight"]').value < 0.9)
    await page.getByRole('button', { name: 'Pause' }).click()
    const weight = await page.inputValue('#shapes [name="weight"]')
    await settled(page)
    await page.evaluate(async () => {
      for (let frame = 0; frame < 10; frame++) await new Promise(requestAnimationFrame)
    })
    assert.is(await page.inputValue('#shapes [name="weight"]'), weight)
  })

  // With this tolerance and budget, a solve on the finest grid ends only by being cancelled.
  const endless = `addEventListener('message', ({ data }) => data.jobs?.forEach(({ measures, options, tolerances }) => {
    if (measures[0].masses.length !== 128 ** 2 || options.method !== 'debiased') return
    Object.assign(options, { damping: 0, maxIterations: 1e9 })
    tolerances.wasm = 1e-11
  }))`

  test(
    'during a long solve frames are drawn and the other panel answers; a newer problem cancels it',
    async (page) => {
      const solving = page.locator('#shapes [data-method="debiased"] .status', { hasText: /solving: \d/ })
      await settled(page)
      await page.selectOption('[name="side"]', '128')
      await solving.waitFor()
      await page.evaluate(async () => {
        for (let frame = 0; frame < 30; frame++) await new Promise(requestAnimationFrame)
      })
      await slide(page, 'gaussians', { sigmaA: 0.8, sigmaB: 0.8 })
      await page.locator('#gaussians[aria-busy="false"]').waitFor()
      close((await varianceOf(page, 'debiased')).computed, 0.64, 5e-4)
      assert.is(await solving.count(), 1)

      await page.selectOption('[name="side"]', '32')
      await settled(page)
      assert.is(await page.getAttribute('#shapes [data-method="debiased"][data-state="solved"] canvas', 'width'), '32')
    },
    { inWorker: endless },
  )
})
