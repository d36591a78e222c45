// The chart's marks, as SVG text. `frame` maps positions and densities to pixels.
import { STEP, varianceOf } from './problem.js'

const point = (x, y) => `${x.toFixed(1)},${y.toFixed(1)}`

export function densityOf(law, x) {
  const variance = varianceOf(law)
  return Math.exp(-((x - law.mean[0]) ** 2) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance)
}

export function axis(frame, reach) {
  const ticks = Array.from({ length: 2 * Math.floor(reach) + 1 }, (_, i) => i - Math.floor(reach))
  const marks = ticks.map(
    (x) => `<path d="M${point(frame.x(x), frame.y(0))}v5"/>
      <text x="${frame.x(x)}" y="${frame.y(0) + 20}">${String(x).replace('-', '−')}</text>`,
  )
  return `<g class="axis"><path d="M0,${frame.y(0)}H${frame.x(reach)}"/>${marks.join('')}</g>`
}

/** Sampled in standard deviations, so that a curve close to collapse keeps its shape. */
function curve(frame, law) {
  const xs = Array.from({ length: 141 }, (_, i) => law.mean[0] + ((i - 70) / 20) * Math.sqrt(varianceOf(law)))
  return `<path class="curve" d="M${xs.map((x) => point(frame.x(x), frame.y(densityOf(law, x)))).join('L')}"/>`
}

export function input(frame, law, name) {
  const [x, y] = [frame.x(law.mean[0]), frame.y(densityOf(law, law.mean[0]))]
  return `<g class="input">${curve(frame, law)}<text x="${x}" y="${y - 8}">${name}</text></g>`
}

export function prediction(frame, law) {
  if (law.kind === 'gaussian') return curve(frame, law)
  const x = frame.x(law.mean[0])
  return `<path class="dirac" d="M${point(x, frame.y(0))}V${frame.top}m-7,11l7,-11l7,11"/>`
}

/** A dot for each cell. Cells too tall for the chart become one dot at its top, labelled with their share of the mass. */
export function computed(frame, { support, masses }) {
  const cells = Array.from(masses, (mass, i) => ({ mass, x: frame.x(support.axes[0][i]), y: frame.y(mass / STEP) }))
  const dot = (x, y, radius) => `<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="${radius}"/>`
  const dots = cells.filter(({ y }) => y >= frame.top && y < frame.y(0) - 1).map(({ x, y }) => dot(x, y, frame.dot))
  const tall = cells.filter(({ y }) => y < frame.top)
  if (tall.length === 0) return dots.join('')
  const { x } = tall[Math.floor(tall.length / 2)]
  const percent = Math.round(100 * tall.reduce((total, { mass }) => total + mass, 0))
  const label = `${percent}% in ${tall.length === 1 ? 'one cell' : `${tall.length} cells`}`
  return `${dots.join('')}${dot(x, frame.top - 8, 4)}<text class="tall" x="${x}" y="${frame.top - 18}">${label}</text>`
}
