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
      for (const [method, blur] of Object.entries({ ibp: 0.002, debiased: 0 })) {
        const found = await momentsOf(page, method)
        close(found.centre, centre, 2e-3)
        close(found.variance, DISC_VARIANCE + blur, 2e-4)
        close(await drawnCentre(page, `#shapes [data-method="${method}"]`), centre, 5e-3)
        assert.ok((await proofOf(page, 'shapes', method)).gap <= 1e-2 * 0.002)
      }
    }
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
  const endless = `addEventListener('message', ({ data }) => data.jobs?.forEach(({ measures, options }) => {
    if (measures[0].masses.length === 128 ** 2 && options.method === 'debiased')
      Object.assign(options, { tolerance: 1e-11, maxIterations: 1e9 })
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
