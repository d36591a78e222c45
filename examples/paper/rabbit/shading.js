// A shaded picture of the surface round the densest part of a volume.
import { picture } from '../drawing/pictures.js'

/** The surface holds this share of the mass. */
const HELD = 0.85
const [TURN, TILT] = [0.35, 0.25]
const PIXELS = 320

const dot = (x, y) => x[0] * y[0] + x[1] * y[1] + x[2] * y[2]

/** Averages each cell with its neighbours, so that the steps of the grid do not show. */
function softened(masses, side) {
  let values = Float32Array.from(masses)
  for (const stride of [1, side, side * side, 1, side, side * side]) {
    const last = values
    values = new Float32Array(last.length)
    for (let cell = 0; cell < last.length; cell++) {
      const index = Math.floor(cell / stride) % side
      values[cell] =
        (2 * last[cell] + (index > 0 ? last[cell - stride] : 0) + (index < side - 1 ? last[cell + stride] : 0)) / 4
    }
  }
  return values
}

/** The least value among the densest cells that hold `HELD` of the mass, and how many those are. */
export function densest(values) {
  const sorted = values.filter((value) => value > 1e-3 / values.length).sort()
  let cells = 0
  for (let held = 0; held < HELD && cells < sorted.length;) held += sorted[sorted.length - ++cells]
  return { level: sorted[sorted.length - cells], cells }
}

/** Interpolates a cube of values, whose corners are at ±1. Outside it is 0. */
function samplerOf(values, side) {
  const half = (side - 1) / 2
  return (x, y, z) => {
    const [u, v, w] = [half * (x + 1), half * (y + 1), half * (z + 1)]
    if (!(Math.min(u, v, w) >= 0 && Math.max(u, v, w) < side - 1)) return 0
    const [i, j, k] = [u | 0, v | 0, w | 0]
    const along = (cell) => values[cell] + (w - k) * (values[cell + 1] - values[cell])
    const over = (cell) => (1 - v + j) * along(cell) + (v - j) * along(cell + side)
    const corner = (i * side + j) * side + k
    return (1 - u + i) * over(corner) + (u - i) * over(corner + side * side)
  }
}

export function shaded(masses, side, colour, size) {
  const values = softened(masses, side)
  const [{ level }, sample, step] = [densest(values), samplerOf(values, side), 1.5 / side]
  const right = [Math.cos(TURN), 0, -Math.sin(TURN)]
  const back = [Math.sin(TURN) * Math.cos(TILT), Math.sin(TILT), Math.cos(TURN) * Math.cos(TILT)]
  const up = [-Math.sin(TURN) * Math.sin(TILT), Math.cos(TILT), -Math.cos(TURN) * Math.sin(TILT)]
  const light = back.map((_, a) => 0.75 * back[a] + 0.5 * up[a] - 0.43 * right[a])
  const pixels = Math.min(PIXELS, 4 * side)

  function colourAt(pixel) {
    const [across, down] = [pixel % pixels, Math.floor(pixel / pixels)].map((i) => 2.5 * ((i + 0.5) / pixels - 0.5))
    const [x, y, z] = right.map((_, a) => across * right[a] - down * up[a])
    const at = (depth) => sample(x + depth * back[0], y + depth * back[1], z + depth * back[2])
    let depth = 1.6
    while (depth > -1.6 && at(depth) < level) depth -= step
    if (depth <= -1.6) return [255, 255, 255]
    depth += (step * (at(depth) - level)) / (at(depth) - at(depth + step))
    const hit = [x, y, z].map((start, a) => start + depth * back[a])
    const normal = hit.map(
      (value, a) => sample(...hit.with(a, value - 1.5 * step)) - sample(...hit.with(a, value + 1.5 * step)),
    )
    const lit = Math.max(0, dot(normal, light) / (Math.hypot(...normal) || 1))
    return colour.map((channel) => Math.min(255, channel * (0.3 + 0.75 * lit) + 50 * lit ** 16))
  }
  return picture(pixels, size, colourAt, { smooth: true })
}
