// Draws a disc of points flowing into a flower: down S_ε in the upper row, and down OT^⊗, which shrinks it, in the lower.
import { writeFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { interpolateRainbow } from 'd3-scale-chromatic'
import { evenlyOn, flow } from './flow.js'

const options = { steps: { type: 'string', default: '40' }, out: { type: 'string', default: 'gradient-flow.svg' } }
const { out, steps } = parseArgs({ options }).values
if (!/^\d+$/.test(steps)) throw new Error(`--steps must be a whole number, but is ${steps}`)

const [POINTS, EPSILON, SIDE] = [360, 0.006, 190]
const SHOWN = [...[0, 1, 3, 8].filter((step) => step < steps), Number(steps)]
const NAMES = { debiased: 'Sinkhorn divergence', plain: 'plain entropic transport' }

/** Evenly over the unit disc, like a sunflower's seeds. */
const seeds = (count) =>
  Array.from({ length: count }, (_, i) => ({
    radius: Math.sqrt((i + 0.5) / count),
    angle: (i * Math.PI * (3 - Math.sqrt(5))) % (2 * Math.PI),
  }))

const around = ([x, y], radius, angle) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)]
const petal = (angle) => 0.66 + 0.34 * Math.cos(5 * (angle + Math.PI / 2))
const onFlower = (radius, angle) => around([0.57, 0.48], 0.39 * radius, angle)

const disc = seeds(POINTS)
const start = disc.map(({ radius, angle }) => around([0.18, 0.82], 0.14 * radius, angle))
const inside = seeds(1300).filter(({ radius, angle }) => radius < petal(angle))
const target = evenlyOn(inside.map(({ radius, angle }) => onFlower(radius, angle)))

const scaled = (point) => point.map((x) => (SIDE * x).toFixed(1)).join(' ')
const outline = Array.from({ length: 120 }, (_, i) => (i * Math.PI) / 60).map((angle) => onFlower(petal(angle), angle))
const HUES = 18

function panel({ points }, caption, column, row) {
  const dots = Array.from({ length: HUES }, (_, hue) => {
    const own = points.filter((_, i) => Math.floor((HUES * disc[i].angle) / (2 * Math.PI)) === hue)
    return `<path stroke="${interpolateRainbow(hue / HUES)}" d="${own.map((point) => `M${scaled(point)}h0`).join('')}"/>`
  })
  return (
    `<g transform="translate(${column * SIDE} ${row * (SIDE + 22) + 22})"><text x="8" y="-2">${caption}</text>` +
    `<use href="#target"/><g stroke-width="3.6" stroke-linecap="round">${dots.join('')}</g></g>`
  )
}

const panels = Object.entries(NAMES).flatMap(([method, name], row) => {
  const states = flow(start, target, { method, epsilon: EPSILON, steps: SHOWN.at(-1), rate: 0.45 })
  console.log(`${name}: ${SHOWN.map((step) => states[step].value.toPrecision(3)).join(' → ')}`)
  return SHOWN.map((step, column) => panel(states[step], step === 0 ? name : `step ${step}`, column, row))
})

const [width, height] = [SHOWN.length * SIDE, 2 * (SIDE + 22)]
writeFileSync(
  out,
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="13" fill="#333">
<defs><path id="target" fill="#e9e9ef" d="M${outline.map(scaled).join('L')}z"/></defs>
<rect width="100%" height="100%" fill="#fff"/>
${panels.join('\n')}
</svg>
`,
)
console.log(`wrote ${out}`)
