// The six barycenters of ten nested ellipses, each at its default tolerance, and each judged by exact W₂².
import {
  barycenter,
  exactBarycenter,
  exactTransport,
  freeSupportBarycenter,
  sharpBarycenter,
  unwrap,
} from 'debiased-sinkhorn'
import { nestedEllipses } from '../shapes.js'
import { readStack } from '../stack.js'
import { dots, heatmap } from './drawing/pictures.js'
import { captioned, heading, sheet } from './drawing/sheet.js'
import { duration, following, timed } from './report.js'

const epsilon = 0.002
/** `published` is the paper's time in seconds, on a laptop. */
const RIVALS = [
  {
    name: 'IBP',
    published: 0.15,
    solve: (inputs, onProgress) => barycenter(inputs, { epsilon, method: 'ibp', onProgress }),
  },
  {
    name: 'product',
    published: 14.2,
    solve: (inputs, onProgress) => barycenter(inputs, { epsilon, method: 'product', onProgress }),
  },
  { name: 'debiased', published: 0.93, solve: (inputs, onProgress) => barycenter(inputs, { epsilon, onProgress }) },
  { name: 'sharp', published: 112, solve: (inputs, onProgress) => sharpBarycenter(inputs, { epsilon, onProgress }) },
  {
    name: 'free support',
    published: 34.7,
    solve: (inputs, onProgress) => freeSupportBarycenter(inputs, { epsilon, onProgress }),
  },
  { name: 'exact', published: 92.9, solve: (inputs, onProgress) => exactBarycenter(inputs, { onProgress })() },
]
const PANEL = 300

async function exactObjective(inputs, candidate, onInput) {
  let total = 0
  for (const [k, input] of inputs.entries()) {
    onInput(k)
    total += unwrap(await exactTransport(input, candidate)()).value / inputs.length
  }
  return total
}

export async function run({ size = 60, file, count = 10 }, report) {
  const inputs = file ? await readStack(file) : nestedEllipses(count, size)
  const side = inputs[0].support.axes[0].length
  const title = `${inputs.length} nested ellipses on ${side}×${side} cells, ε = ${epsilon}`
  report.say(`${title}\n  ${'barycenter'.padEnd(14)}${'time'.padEnd(10)}${'Σ w W₂²'.padEnd(14)}the paper's time`)
  const rows = []
  for (const { name, published, solve } of RIVALS) {
    const { result, seconds } = await timed(async () => unwrap(await solve(inputs, following(report, name))))
    const objective = await exactObjective(inputs, result.measure, (k) =>
      report.progress(`${name}: exact W₂² to input ${k + 1}`),
    )
    report.say(`  ${name.padEnd(14)}${duration(seconds).padEnd(10)}${objective.toFixed(8).padEnd(14)}${published} s`)
    rows.push({ name, seconds, objective, result })
  }
  const panels = rows.map(({ name, seconds, objective, result: { measure } }) =>
    captioned(measure.support.kind === 'cloud' ? dots(measure, side, PANEL) : heatmap(measure, PANEL), [
      `${name}: ${duration(seconds)}, Σ w W₂² = ${objective.toFixed(6)}`,
    ]),
  )
  const thumbnails = inputs.slice(0, 10).map((input) => heatmap(input, 80))
  return { figures: { ellipses: sheet([[heading(title)], thumbnails, panels.slice(0, 3), panels.slice(3)]) }, rows }
}
