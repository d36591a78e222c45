import * as assert from 'uvu/assert'
import { close } from '../support/assertions.js'
import { pageSuite } from './browser.js'
import { proofOf, settled, slide, textOf, varianceOf } from './user.js'

pageSuite('the page’s Gaussians', (test) => {
  test('equal variances σ² give σ² + ε/2, σ² − ε/2 and σ², with the dots on the curves', async (page) => {
    await slide(page, 'gaussians', { sigmaA: 0.5, sigmaB: 0.5, weight: 0.3, epsilon: -0.7 })
    await settled(page)
    for (const [method, variance] of Object.entries({ ibp: 0.35, product: 0.15, debiased: 0.25 })) {
      const { predicted, computed } = await varianceOf(page, method)
      assert.is(predicted, variance)
      close(computed, variance, 5e-4)
      assert.ok((await proofOf(page, 'gaussians', method)).gap <= 1e-6 * 0.2)
      const [dots, onCurve] = await page.locator(`.predictions .${method} path`).evaluate((curve, name) => {
        const centres = [...document.querySelectorAll(`.dots .${name} circle`)].map(
          ({ cx, cy }) => new DOMPoint(cx.baseVal.value, cy.baseVal.value),
        )
        return [centres.length, centres.filter((centre) => curve.isPointInStroke(centre)).length]
      }, method)
      assert.ok(dots > 30)
      assert.is(onCurve, dots)
    }
  })

  test('past ε = 2 Σ w σ² the product barycenter is an arrow, with all the computed mass in one cell', async (page) => {
    await slide(page, 'gaussians', { sigmaA: 0.4, sigmaB: 0.6, weight: 0.37, epsilon: 0 })
    await settled(page)
    assert.is(await textOf(page, '.collapse'), '0.47')
    assert.is(await textOf(page, '[data-method="product"] .predicted'), '0 (Dirac)')
    assert.is((await varianceOf(page, 'product')).computed, 0)
    assert.is(await textOf(page, '.dots .product text'), '100% in one cell')
    assert.is(await page.locator('.predictions .product .dirac').count(), 1)
  })

  test(
    'on a phone, the keyboard moves a slider, the last position wins, and nothing overflows',
    async (page) => {
      await slide(page, 'gaussians', { sigmaA: 0.4 })
      await page.getByRole('slider', { name: 'σ of B' }).focus()
      for (const key of ['End', 'Home', ...Array(15).fill('ArrowRight')]) await page.keyboard.press(key)
      await settled(page)
      close((await varianceOf(page, 'debiased')).computed, 0.4 ** 2, 5e-4)
      assert.is(await page.evaluate(() => document.documentElement.scrollWidth), 340)
    },
    { viewport: { width: 340, height: 700 } },
  )

  test(
    'a solve that does not converge says so, and shows its last iterate',
    async (page) => {
      await settled(page)
      const status = await textOf(page, '#gaussians [data-method="debiased"][data-state="failed"] .status')
      assert.match(status, /^Did not converge.* 3 sweeps/)
      assert.ok((await varianceOf(page, 'debiased')).computed > 0)
    },
    {
      inWorker: `addEventListener('message', ({ data }) => data.jobs?.forEach((job) => (job.options.maxIterations = 3)))`,
    },
  )
})
