// What a user does on the page, and what they can read from it.
import { PNG } from 'pngjs'

export const settled = (page) => page.waitForFunction(() => !document.querySelector('[aria-busy="true"]'))

export const textOf = (page, selector) => page.locator(selector).textContent()

const numbersIn = async (page, selector) => (await textOf(page, selector)).match(/\d+(\.\d+)?(e[-+]\d+)?/g).map(Number)

/** Sets sliders by name. That of ε holds its logarithm. */
export async function slide(page, panel, values) {
  for (const [name, value] of Object.entries(values)) await page.fill(`#${panel} [name="${name}"]`, String(value))
}

export async function varianceOf(page, method) {
  const [[predicted], [computed]] = await Promise.all(
    ['predicted', 'computed'].map((field) => numbersIn(page, `#gaussians [data-method="${method}"] .${field}`)),
  )
  return { predicted, computed }
}

export async function proofOf(page, panel, method) {
  const [gap, sweeps] = (await textOf(page, `#${panel} [data-method="${method}"] .status`))
    .match(/gap ≤ (\S+) · (\S+) sweep/)
    .slice(1)
  return { gap: Number(gap), sweeps: Number(sweeps.replace(',', '')) }
}

export async function momentsOf(page, method) {
  const [x, y, variance] = await numbersIn(page, `#shapes [data-method="${method}"] .moments`)
  return { centre: [x, y], variance }
}

/** The centre, in the unit square, of what is drawn on a canvas. */
export const drawnCentre = (page, selector) =>
  page.locator(`${selector} > canvas`).evaluate((canvas) => {
    const side = canvas.width
    const { data } = canvas.getContext('2d').getImageData(0, 0, side, side)
    let [x, y, total] = [0, 0, 0]
    for (let i = 0; i < side * side; i++) {
      const green = data[4 * i + 1] - data[1]
      x += green * ((i % side) + 0.5)
      y += green * (Math.floor(i / side) + 0.5)
      total += green
    }
    return [x / total / side, y / total / side]
  })

export function pngFile(name, width, height, greyAt) {
  const image = new PNG({ width, height })
  for (let i = 0; i < width * height; i++) {
    const grey = greyAt(i % width, Math.floor(i / width))
    image.data.set([grey, grey, grey, 255], 4 * i)
  }
  return { name, mimeType: 'image/png', buffer: PNG.sync.write(image) }
}

export async function upload(page, shape, file) {
  await page.getByLabel(`Your image for shape ${shape}`).setInputFiles(file)
  await page.locator('.picker', { hasText: file.name }).waitFor()
}
