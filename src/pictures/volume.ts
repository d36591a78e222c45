// A shaded picture of the surface round the densest part of a volume. Its axes are x, y and z, and y is up.
import { productOf } from '../measures/vectors.js'
import { emptyPixels, type Colour, type Pixels } from './pixels.js'

/** The surface encloses this share of the mass. A greater share shows fainter parts, but also more of the blur. */
const HELD = 0.85
const [TURN, TILT] = [0.35, 0.25]
/** The longest side of a rendering. A larger one is sharper, but its time grows with the number of pixels. */
const MOST_PIXELS = 320
/** The picture's width, where the volume's longest side is 1. */
const VIEW = 1.25

const dot = (x: readonly number[], y: readonly number[]) => x[0] * y[0] + x[1] * y[1] + x[2] * y[2]

/** Averages each cell with its neighbours, so that the steps of the grid do not show. */
const softened = (masses: ArrayLike<number>, shape: readonly number[]) =>
  [0, 1, 2, 0, 1, 2].reduce((last, axis) => {
    const [length, stride] = [shape[axis], productOf(shape.slice(axis + 1))]
    return last.map((value, cell) => {
      const index = Math.floor(cell / stride) % length
      return (2 * value + (index > 0 ? last[cell - stride] : 0) + (index < length - 1 ? last[cell + stride] : 0)) / 4
    })
  }, Float32Array.from(masses))

/** The least value among the densest cells that hold `HELD` of the mass, and how many those are. */
export function densest(values: Float32Array | Float64Array): { level: number; cells: number } {
  const sorted = values.filter((value) => value > 1e-3 / values.length).sort()
  let cells = 0
  for (let held = 0; held < HELD && cells < sorted.length;) held += sorted[sorted.length - ++cells]
  return { level: sorted[sorted.length - cells], cells }
}

/** Interpolates the values at a place in cells from the centre. Outside it is 0. */
function samplerOf(values: Float32Array, [xs, ys, zs]: readonly number[]) {
  const along = (cell: number, w: number) => values[cell] + w * (values[cell + 1] - values[cell])
  const over = (cell: number, v: number, w: number) => (1 - v) * along(cell, w) + v * along(cell + zs, w)
  return (x: number, y: number, z: number) => {
    const u = x + (xs - 1) / 2
    const v = y + (ys - 1) / 2
    const w = z + (zs - 1) / 2
    if (!(u >= 0 && v >= 0 && w >= 0 && u < xs - 1 && v < ys - 1 && w < zs - 1)) return 0
    const corner = ((u | 0) * ys + (v | 0)) * zs + (w | 0)
    return (1 - (u % 1)) * over(corner, v % 1, w % 1) + (u % 1) * over(corner + ys * zs, v % 1, w % 1)
  }
}

/** On white. */
export function shaded(
  masses: ArrayLike<number>,
  shape: readonly number[],
  colour: Colour = [0.37, 0.76, 0.63],
): Pixels {
  const values = softened(masses, shape)
  const [{ level }, sample, longest] = [densest(values), samplerOf(values, shape), Math.max(...shape)]
  const right = [Math.cos(TURN), 0, -Math.sin(TURN)]
  const back = [Math.sin(TURN) * Math.cos(TILT), Math.sin(TILT), Math.cos(TURN) * Math.cos(TILT)]
  const up = [-Math.sin(TURN) * Math.sin(TILT), Math.cos(TILT), -Math.cos(TURN) * Math.sin(TILT)]
  const light = back.map((_, a) => 0.75 * back[a] + 0.5 * up[a] - 0.43 * right[a])
  const [side, reach, step] = [Math.min(MOST_PIXELS, Math.max(4 * longest, 128)), Math.hypot(...shape) / 2 + 1, 0.75]

  function colourAt(pixel: number): Colour {
    const [across, down] = [pixel % side, Math.floor(pixel / side)].map(
      (i) => VIEW * longest * ((i + 0.5) / side - 0.5),
    )
    const [x, y, z] = right.map((_, a) => across * right[a] - down * up[a])
    const at = (depth: number, dx = 0, dy = 0, dz = 0) =>
      sample(x + depth * back[0] + dx, y + depth * back[1] + dy, z + depth * back[2] + dz)
    let depth = reach
    while (depth > -reach && at(depth) < level) depth -= step
    if (depth <= -reach) return [1, 1, 1]
    depth += (step * (at(depth) - level)) / (at(depth) - at(depth + step))
    const normal = [
      at(depth, -1) - at(depth, 1),
      at(depth, 0, -1) - at(depth, 0, 1),
      at(depth, 0, 0, -1) - at(depth, 0, 0, 1),
    ]
    const lit = Math.max(0, dot(normal, light) / (Math.hypot(...normal) || 1))
    return colour.map((channel) => channel * (0.3 + 0.75 * lit) + 0.2 * lit ** 16)
  }
  const pixels = emptyPixels(side, side)
  for (let pixel = 0; pixel < side * side; pixel++)
    pixels.data.set(
      [...colourAt(pixel), 1].map((channel) => 255 * channel),
      4 * pixel,
    )
  return pixels
}
