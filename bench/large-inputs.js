import { cloud, regularGrid, unwrap } from 'debiased-sinkhorn'
import { draw, measureOf, randomFrom } from '../examples/shapes.js'

const { hypot } = Math

/** A torus and a crude rabbit in (−1, 1)³. Like the paper's, each has a little mass in every cell, so none is sparse. */
export function volumes(side) {
  const support = unwrap(
    regularGrid(
      [side, side, side],
      [
        [-1, 1],
        [-1, 1],
        [-1, 1],
      ],
    ),
  )
  const torus = (x, y, z) => hypot(hypot(x, y) - 0.65, z) < 0.28
  const rabbit = (x, y, z) =>
    hypot(x / 0.7, y / 0.5, (z + 0.35) / 0.5) < 1 ||
    hypot(x - 0.55, y, z - 0.2) < 0.32 ||
    hypot((x - 0.45) / 0.12, (Math.abs(y) - 0.16) / 0.09, (z - 0.62) / 0.32) < 1
  return [torus, rabbit].map((shape) => draw(support, (x, y, z) => shape(x, y, z) + 1e-10))
}

/** Points spread through the unit cube, and points on a sphere inside it. */
export function twoClouds(count) {
  const random = randomFrom(2)
  const inCube = () => [random(), random(), random()]
  const onSphere = () => {
    const [height, angle] = [2 * random() - 1, 2 * Math.PI * random()]
    const radius = Math.sqrt(1 - height ** 2)
    return [radius * Math.cos(angle), radius * Math.sin(angle), height].map((x) => 0.5 + 0.4 * x)
  }
  return [inCube, onSphere].map((point) =>
    measureOf(unwrap(cloud(Array.from({ length: count }, point))), new Float64Array(count).fill(1)),
  )
}

/** Bumps with mass in every cell. */
export function bumps(count, side, axes) {
  const support = unwrap(regularGrid(Array(axes).fill(side)))
  return Array.from({ length: count }, (_, k) => draw(support, (x, y) => 2 + Math.sin((3 + k) * x + (5 - k) * y)))
}
