// The paper's first three figures: each solver beside its theorem.
import { barycenter, moments, regularGrid, unwrap } from 'debiased-sinkhorn'
import {
  debiasedBarycenter,
  discretize,
  gaussian,
  lebesgueBarycenter,
  productBarycenter,
} from 'debiased-sinkhorn/theory'
import { chart } from './drawing/chart.js'
import { heading, INK, legend, sheet } from './drawing/sheet.js'
import { following } from './report.js'

const METHODS = {
  ibp: { name: 'IBP', theorem: lebesgueBarycenter },
  product: { name: 'product', theorem: productBarycenter, tolerance: 1e-6 },
  debiased: { name: 'debiased', theorem: debiasedBarycenter, tolerance: 1e-8 },
}
/** Each input is a mean and a standard deviation. */
const UNEQUAL = {
  inputs: [
    [-2, 0.4],
    [2, 0.7],
  ],
  weights: [0.4, 0.6],
  epsilons: [0.1, 1, 10],
  top: 1.1,
}
const EQUAL = {
  inputs: [
    [-3, 0.4],
    [3, 0.4],
  ],
  weights: [0.5, 0.5],
  epsilons: [0.05, 0.2, 1],
  top: 1.8,
}
const FIGURES = {
  'gaussians-blur': { ...UNEQUAL, methods: ['ibp'], title: 'Theorem 1: the uniform reference blurs' },
  'gaussians-debiased': { ...UNEQUAL, methods: ['debiased'], title: 'Theorem 3: the debiased barycenter does not' },
  'gaussians-three': {
    ...EQUAL,
    methods: ['ibp', 'product', 'debiased'],
    title: 'Equal variances: blurred, shrunk, and neither',
  },
}
const SHOWN = 5

/** Wide enough for the blurred tails, with a cell at the barycenter's mean, where a collapsed one lands. */
function gridFor(epsilon, mean, size) {
  const reach = Math.max(7, 6.5 * Math.sqrt(0.5 + epsilon / 2))
  return unwrap(regularGrid([size | 1], [[mean - reach, mean + reach]]))
}

function densityOf({ support, masses }) {
  const [axis] = support.axes
  return Array.from(masses, (mass, i) => [axis[i], mass / (axis[1] - axis[0])])
}

function panel({ inputs, weights, methods, top }, epsilon, size, report) {
  const gaussians = inputs.map(([mean, deviation]) => unwrap(gaussian(mean, deviation ** 2)))
  const support = gridFor(epsilon, weights[0] * inputs[0][0] + weights[1] * inputs[1][0], size)
  const measures = gaussians.map((input) => unwrap(discretize(input, support)))
  const lines = measures.map((input) => ({ points: densityOf(input), ink: INK.input, thickness: 1.5 }))
  const rows = methods.map((method) => {
    const { name, theorem, tolerance } = METHODS[method]
    const onProgress = following(report, `${name} at ε = ${epsilon}`)
    const { measure } = unwrap(barycenter(measures, { epsilon, weights, method, tolerance, onProgress }))
    const expected = unwrap(theorem(gaussians, { epsilon, weights }))
    lines.push({ points: densityOf(measure), ink: INK[method], thickness: 3.5 })
    if (expected.kind === 'gaussian')
      lines.push({
        points: densityOf(unwrap(discretize(expected, support))),
        ink: INK.theory,
        thickness: 1.2,
        dashed: true,
      })
    const [variance, predicted] = [unwrap(moments(measure)).covariance[0][0], expected.covariance?.[0][0] ?? 0]
    report.say(
      `  ε = ${String(epsilon).padEnd(5)} ${name.padEnd(9)} variance ${variance.toFixed(6)}, by the theorem ${predicted.toFixed(6)}`,
    )
    return { method, epsilon, variance, predicted }
  })
  return {
    rows,
    drawn: chart({
      title: `ε = ${epsilon}`,
      x: { range: [-SHOWN, SHOWN] },
      y: { range: [0, top], label: 'density' },
      lines,
    }),
  }
}

export function run({ size = 501 }, report) {
  const [figures, rows] = [{}, {}]
  for (const [name, figure] of Object.entries(FIGURES)) {
    report.say(figure.title)
    const panels = figure.epsilons.map((epsilon) => panel(figure, epsilon, size, report))
    const key = [
      { name: 'inputs', ink: INK.input, thickness: 1.5 },
      ...figure.methods.map((method) => ({ name: METHODS[method].name, ink: INK[method], thickness: 3.5 })),
      { name: 'by the theorem', ink: INK.theory, thickness: 1.2, dashed: true },
    ]
    figures[name] = sheet([[heading(figure.title)], panels.map(({ drawn }) => drawn), legend(key)])
    rows[name] = panels.flatMap((one) => one.rows)
  }
  return { figures, rows }
}
