// IBP, the debiased barycenter and the damped one, where the true barycenter is known.
import { barycenter, unwrap } from 'debiased-sinkhorn'
import { spectrum, trueCopies } from '../shapes.js'
import { chart } from './drawing/chart.js'
import { picture } from './drawing/pictures.js'
import { captioned, heading, INK, sheet } from './drawing/sheet.js'
import { following } from './report.js'

const METHODS = [
  { name: 'IBP', method: 'ibp', ink: INK.ibp },
  { name: 'debiased', ink: INK.product },
  { name: 'damped', damping: 0.03, ink: INK.debiased },
]
const PANEL = 170
/** Black is this many times the true peak. */
const BLACK = 1.5

const peakOf = ({ masses }) => masses.reduce((x, y) => Math.max(x, y))

function judged(report, { name: subject, inputs, truth }, epsilon) {
  const rows = METHODS.map(({ name, method, damping, ink }) => {
    const onProgress = following(report, `${subject}, ${name}`)
    const { measure } = unwrap(barycenter(inputs, { epsilon, method, damping, onProgress }))
    const error = measure.masses.reduce((total, mass, cell) => total + Math.abs(mass - truth.masses[cell]), 0)
    return { subject, epsilon, name, ink, measure, error, peak: peakOf(measure) / peakOf(truth) }
  })
  const figures = rows.map(({ error, peak }) => `${error.toFixed(2)} (${peak.toFixed(1)})`.padEnd(13))
  report.say(`  ${`${subject}, ε = ${epsilon}`.padEnd(26)}${figures.join('')}`)
  return rows
}

const captionOf = ({ name, error }) => [`${name}: ${error.toFixed(2)} off`]

function pictures({ inputs, truth }, rows) {
  const panel = (masses, black) =>
    picture(Math.sqrt(masses.length), PANEL, (cell) => Array(3).fill(255 * Math.max(0, 1 - masses[cell] / black)))
  const black = BLACK * peakOf(truth)
  const both = inputs[0].masses.map(
    (mass, cell) => mass / peakOf(inputs[0]) + inputs[1].masses[cell] / peakOf(inputs[1]),
  )
  return [
    captioned(panel(both, BLACK), ['the two inputs']),
    captioned(panel(truth.masses, black), ['the truth']),
    ...rows.map((row) => captioned(panel(row.measure.masses, black), captionOf(row))),
  ]
}

function charts({ truth }, rows) {
  const pointsOf = ({ support, masses }) => Array.from(masses, (mass, i) => [support.axes[0][i], mass / peakOf(truth)])
  return rows.map((row) =>
    chart({
      title: `${captionOf(row)}; the truth is dashed`,
      width: 293,
      height: 200,
      x: { range: [0.2, 0.232], ticks: [0.21, 0.22, 0.23] },
      y: { range: [0, BLACK] },
      lines: [
        { points: pointsOf(row.measure), ink: row.ink },
        { points: pointsOf(truth), ink: INK.theory, thickness: 1, dashed: true },
      ],
    }),
  )
}

export async function run({ size = 128, bins = 2000 }, report) {
  report.say(`The L1 distance to the true barycenter (and the peak over the true peak)`)
  report.say(`  ${''.padEnd(26)}${METHODS.map(({ name }) => name.padEnd(13)).join('')}`)
  const shapes = trueCopies(size).map((scene) => ({
    scene,
    byEpsilon: [0.002, 0.0005].map((epsilon) => judged(report, scene, epsilon)),
  }))
  const lines = {
    name: 'spectrum',
    inputs: [0, 0.02].map((shift) => spectrum(bins, shift)),
    truth: spectrum(bins, 0.01),
  }
  const ofLines = judged(report, lines, 1e-6)
  const truth = sheet([
    [heading(`One shape at two places and sizes, on ${size}² cells, ε = 0.002`)],
    ...shapes.map(({ scene, byEpsilon }) => pictures(scene, byEpsilon[0])),
    [heading(`One spectrum at two places, on ${bins} bins, ε = 0.000001`)],
    charts(lines, ofLines),
  ])
  return { figures: { truth }, rows: [...shapes.flatMap(({ byEpsilon }) => byEpsilon), ofLines] }
}
