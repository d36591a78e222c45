// Inputs for the examples and the benchmarks, drawn from a seed.
import { measure, normalize, regularGrid, unwrap } from 'debiased-sinkhorn'

/** Uniform numbers in [0, 1) from the Lehmer generator of Park and Miller. */
export function randomFrom(seed) {
  let state = (seed * 7919 + 104_729) % 2_147_483_647
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647
}

export const measureOf = (support, values) => unwrap(measure(support, unwrap(normalize(values))))

/** The measure whose density on a grid is `density(...coordinates)`; true counts as 1. */
export function draw(support, density) {
  const { axes } = support
  const values = new Float64Array(axes.reduce((size, axis) => size * axis.length, 1))
  const point = axes.map(() => 0)
  for (let cell = 0; cell < values.length; cell++) {
    for (let a = axes.length - 1, rest = cell; a >= 0; rest = Math.floor(rest / axes[a--].length)) {
      point[a] = axes[a][rest % axes[a].length]
    }
    values[cell] = density(...point)
  }
  return measureOf(support, values)
}

/** Like the paper's: an outline one cell thick with a smaller one inside, at centres along the diagonal. */
export function nestedEllipses(count = 10, side = 60, seed = 1) {
  const random = randomFrom(seed)
  const between = (low, high) => low + (high - low) * random()
  const support = unwrap(regularGrid([side, side]))
  return Array.from({ length: count }, (_, k) => {
    const values = new Float64Array(side * side)
    const [long, short, turn] = [between(0.27, 0.36), between(0.14, 0.22), between(-0.5, 0.7)]
    const centre = 0.38 + (0.24 * k) / Math.max(count - 1, 1)
    const inner = short * between(0.4, 0.6)
    for (const [a, b] of [
      [long, short],
      [inner * between(1, 1.3), inner],
    ]) {
      for (let angle = 0; angle < 2 * Math.PI; angle += 1 / side) {
        const [u, v] = [a * Math.cos(angle), b * Math.sin(angle)]
        const [x, y] = [u * Math.cos(turn) + v * Math.sin(turn), v * Math.cos(turn) - u * Math.sin(turn)]
        values[Math.round((centre + y) * (side - 1)) * side + Math.round((centre + x) * (side - 1))] = 1
      }
    }
    return measureOf(support, values)
  })
}

const { abs, hypot, max, min } = Math

/** A ring, a square, a diamond and a cross, one in each quarter. */
export function fourShapes(side) {
  const support = unwrap(regularGrid([side, side]))
  return [
    (y, x) => abs(hypot(x - 0.3, y - 0.3) - 0.16) < 0.04,
    (y, x) => max(abs(x - 0.7), abs(y - 0.3)) < 0.17,
    (y, x) => abs(x - 0.3) + abs(y - 0.7) < 0.22,
    (y, x) => max(abs(x - 0.7), abs(y - 0.7)) < 0.2 && min(abs(x - 0.7), abs(y - 0.7)) < 0.05,
  ].map((shape) => draw(support, shape))
}

const OUTLINES = {
  star: (u, v) => hypot(u, v) < 0.7 + 0.3 * Math.cos(5 * Math.atan2(u, -v)),
  ring: (u, v) => abs(hypot(u, v) - 0.75) < 0.25,
  cross: (u, v) => max(abs(u), abs(v)) < 1 && min(abs(u), abs(v)) < 0.3,
}

/** Each shape at two places and sizes. Their true barycenter is the shape at the mean place and size. */
export function trueCopies(side) {
  const support = unwrap(regularGrid([side, side]))
  // Each cell is sampled at 4 × 4 points, so that an edge falls where it should.
  const offsets = [-3, -1, 1, 3].flatMap((i) => [-3, -1, 1, 3].map((j) => [i, j].map((k) => k / 8 / (side - 1))))
  return Object.entries(OUTLINES).map(([name, isInside]) => {
    const at = (cx, cy, radius) =>
      draw(
        support,
        (y, x) => offsets.filter(([dx, dy]) => isInside((x + dx - cx) / radius, (y + dy - cy) / radius)).length,
      )
    return { name, inputs: [at(0.22, 0.25, 0.14), at(0.66, 0.63, 0.3)], truth: at(0.44, 0.44, 0.22) }
  })
}

/** Four Lorentzian lines, each a five-hundredth of the axis wide, moved by `shift`. */
export function spectrum(bins, shift) {
  const lines = [
    [0.2, 1],
    [0.212, 0.5],
    [0.45, 0.8],
    [0.77, 0.3],
  ]
  const heightAt = (x) =>
    lines.reduce((total, [at, height]) => total + height / (1 + ((x - shift - at) / 0.001) ** 2), 0)
  return draw(unwrap(regularGrid([bins])), heightAt)
}

/** A ring one cell thick on a 64×64 grid, centred on this column. */
export const thinRing = (column) =>
  draw(
    unwrap(regularGrid([64, 64])),
    (y, x) => abs(hypot(Math.round(63 * x) - column, Math.round(63 * y) - 32) - 7) < 0.6,
  )
