// A ring with a stray blot turns into a square: above with every mass moved, below with ρ.
import { writeFileSync } from 'node:fs'
import { barycenter, positiveMeasure, regularGrid, unwrap } from 'debiased-sinkhorn'
import { encodePixels } from '../dist/io/png.js'
import { framesOf, sheetOf } from '../dist/pictures/layout.js'
import { painted } from '../dist/pictures/style.js'
import { draw } from './shapes.js'

const [out = 'outlier.png', side = 144] = process.argv.slice(2)
const shape = [Number(side), Number(side)]
const [EPSILON, RHO, FRAMES] = [(1.5 / side) ** 2, 0.02, 5]
const INK = { background: { kind: 'paper', colour: [1, 1, 1] }, body: 0.93, peak: 1, tint: [-1, -0.55, -0.3] }

/** 1 within `half` of a line, with an edge a cell wide. */
const stroke = (distance, half) => Math.min(1, Math.max(0, (half - Math.abs(distance)) * side + 0.5))
const canvas = unwrap(regularGrid(shape))
const shapes = [
  draw(
    canvas,
    (y, x) => stroke(Math.hypot(x - 0.36, y - 0.64) - 0.22, 0.04) + stroke(Math.hypot(x - 0.88, y - 0.12), 0.07),
  ),
  draw(canvas, (y, x) => stroke(Math.max(Math.abs(x - 0.36), Math.abs(y - 0.64)) - 0.2, 0.036)),
]
const inks = shapes.map(({ masses }) => {
  const darkest = masses.reduce((x, y) => Math.max(x, y))
  return unwrap(
    positiveMeasure(
      canvas,
      masses.map((mass) => mass / darkest),
    ),
  )
})

const frames = [
  [shapes, { damping: 0.03 }],
  [inks, { rho: RHO }],
].flatMap(([inputs, options], row) =>
  framesOf(2, FRAMES).map(({ weights, column }) => {
    const { masses } = unwrap(barycenter(inputs, { epsilon: EPSILON, weights, ...options })).measure
    return { row, column, weights, shape, masses }
  }),
)
writeFileSync(
  out,
  encodePixels(
    sheetOf(
      frames,
      frames.map((frame) => painted([INK, INK], frame)),
      [235, 235, 235, 255],
    ),
  ),
)
console.log(`wrote ${out}`)
