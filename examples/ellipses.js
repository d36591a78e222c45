// Draws ten nested ellipses, and writes a picture of them above their three barycenters.
import { writeFileSync } from 'node:fs'
import { barycenter, unwrap } from 'debiased-sinkhorn'
import { PNG } from 'pngjs'
import { nestedEllipses } from './shapes.js'

const [SIDE, MARGIN, INPUT_ZOOM, RESULT_ZOOM] = [60, 12, 2, 7]
const INK = { input: [60, 60, 70], ibp: [20, 80, 190], product: [200, 50, 40], debiased: [0, 120, 100] }

const out = process.argv[2] ?? 'ellipses.png'
const inputs = nestedEllipses(10, SIDE)
const image = new PNG({
  width: 3 * SIDE * RESULT_ZOOM + 4 * MARGIN,
  height: SIDE * (INPUT_ZOOM + RESULT_ZOOM) + 3 * MARGIN,
})
image.data.fill(235).forEach((_, i) => i % 4 === 3 && (image.data[i] = 255))

function paint({ masses }, left, top, zoom, ink) {
  const peak = Math.max(...masses)
  for (let y = 0; y < SIDE * zoom; y++) {
    for (let x = 0; x < SIDE * zoom; x++) {
      const share = masses[Math.floor(y / zoom) * SIDE + Math.floor(x / zoom)] / peak
      image.data.set(
        ink.map((channel) => 255 + share * (channel - 255)),
        4 * ((top + y) * image.width + left + x),
      )
    }
  }
}

const spacing = (image.width - 2 * MARGIN - SIDE * INPUT_ZOOM) / (inputs.length - 1)
inputs.forEach((input, k) => paint(input, MARGIN + Math.round(k * spacing), MARGIN, INPUT_ZOOM, INK.input))

// The exact debiased minimiser is a ring of dots; a loose tolerance gives the smooth rings that the paper shows.
const PANELS = [
  { method: 'ibp', place: 'left, blurred' },
  { method: 'product', place: 'middle, shrunk' },
  { method: 'debiased', place: 'right, sharp', tolerance: 1e-2 },
]
PANELS.forEach(({ method, place, tolerance }, i) => {
  const start = performance.now()
  const result = unwrap(barycenter(inputs, { epsilon: 0.002, method, tolerance }))
  const seconds = ((performance.now() - start) / 1000).toFixed(2)
  console.log(
    `${method} (${place}): within ${result.gap.toExponential(1)} of the least objective, ${result.iterations} sweeps, ${seconds} s`,
  )
  paint(
    result.measure,
    MARGIN + i * (SIDE * RESULT_ZOOM + MARGIN),
    2 * MARGIN + SIDE * INPUT_ZOOM,
    RESULT_ZOOM,
    INK[method],
  )
})

writeFileSync(out, PNG.sync.write(image))
console.log(`wrote ${out}`)
