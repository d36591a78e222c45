// From a torus to a rabbit, by IBP and by the debiased barycenter.
import { barycenter, moments, regularGrid, unwrap } from 'debiased-sinkhorn'
import { voxelize } from '../../../dist/io/meshes/voxelize.js'
import { densest } from '../../../dist/pictures/volume.js'
import { captioned, heading, sheet } from '../drawing/sheet.js'
import { duration, following, timed } from '../report.js'
import { rabbit, torus } from './meshes.js'
import { solid } from './shading.js'

const epsilon = 0.01
const SHARES = [0, 0.25, 0.5, 0.75, 1]
/** The eye sees no more than these tolerances. Undamped, a debiased surface has ribs, and in the end dots. */
const METHODS = [
  { method: 'ibp', name: 'IBP', tolerance: 1e-2, colour: [0.43, 0.65, 0.86] },
  { method: 'debiased', name: 'debiased', damping: 0.03, tolerance: 1e-2, colour: [0.37, 0.76, 0.63] },
]

export async function run({ size = 200 }, report) {
  const title = `Torus to rabbit on ${size}³ cells, ε = ${epsilon}`
  report.say(title)
  const support = unwrap(regularGrid([size, size, size], Array(3).fill([-1, 1])))
  const inputs = [torus(), rabbit()].map((mesh) => ({ support, masses: voxelize(mesh, size, 'surface').values }))
  const [rows, strips] = [[], []]
  for (const { name, colour, ...settings } of METHODS) {
    const strip = []
    for (const share of SHARES) {
      const label = `${name}, ${100 * share}% rabbit`
      const options = { ...settings, epsilon, weights: [1 - share, share], onProgress: following(report, label) }
      const { result, seconds } = await timed(() => unwrap(barycenter(inputs, options)))
      const { masses } = result.measure
      const filled = densest(masses).cells / masses.length
      report.say(
        `  ${label.padEnd(24)}${duration(seconds).padStart(7)}, ${result.iterations} sweeps; 85% of the mass fills ${(100 * filled).toFixed(1)}% of the cube`,
      )
      rows.push({ method: settings.method, share, seconds, filled, mean: unwrap(moments(result.measure)).mean })
      strip.push(captioned(solid(masses, size, colour, 220), [`${label}: ${duration(seconds)}`]))
    }
    strips.push(strip)
  }
  return { figures: { rabbit: sheet([[heading(title)], ...strips]) }, rows }
}
