import { cloud, regularGrid, unwrap } from 'debiased-sinkhorn'
import { draw, measureOf, randomFrom, spectrum } from '../examples/shapes.js'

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

/** Like photographs: mass everywhere, in overlapping patches of every size with sharp edges, and a grain. */
export function photographs(side) {
  const [support, random] = [unwrap(regularGrid([side, side])), randomFrom(4)]
  return [0, 1].map(() => {
    const patches = Array.from({ length: 40 }, (_, i) => [
      random(),
      random(),
      0.03 + 0.3 * (i / 40) ** 2,
      0.05 + random(),
    ])
    const shadeAt = (y, x) => patches.find(([u, v, radius]) => hypot(x - u, y - v) < radius)?.[3] ?? 0.3 + 0.4 * y
    return draw(support, (y, x) => shadeAt(y, x) * (0.9 + 0.2 * random()))
  })
}

export const spectra = (bins) => [0, 0.01].map((shift) => spectrum(bins, shift))

const cloudOf = (count, point) =>
  measureOf(unwrap(cloud(Array.from({ length: count }, (_, i) => point(i)))), new Float64Array(count).fill(1))

/** Points spread through the unit cube or square, and points on a sphere or a circle inside it. */
export function twoClouds(count, dimension = 3) {
  const random = randomFrom(2)
  const inCube = () => Array.from({ length: dimension }, random)
  const onSphere = () => {
    const [height, angle] = [dimension > 2 ? 2 * random() - 1 : 0, 2 * Math.PI * random()]
    const radius = Math.sqrt(1 - height ** 2)
    return [radius * Math.cos(angle), radius * Math.sin(angle), height].slice(0, dimension).map((x) => 0.5 + 0.4 * x)
  }
  return [inCube, onSphere].map((point) => cloudOf(count, point))
}

const normalFrom = (random) => () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random())

/** Normal points, and as many on the outline of the square from −2 to 2. */
export function blobAndSquare(count) {
  const normal = normalFrom(randomFrom(5))
  const onSquare = (i) => {
    const [side, along] = [Math.floor((4 * i) / count), (((16 * i) / count) % 4) - 2]
    return [
      [along, -2],
      [2, along],
      [-along, 2],
      [-2, -along],
    ][side]
  }
  return [cloudOf(count, () => [normal(), normal()]), cloudOf(count, onSquare)]
}

/** Normal points in 30 dimensions, and two thirds as many about another mean. */
export function embeddings(count) {
  const normal = normalFrom(randomFrom(6))
  return [count, Math.round((2 * count) / 3)].map((own, k) =>
    cloudOf(own, () => Array.from({ length: 30 }, () => k + normal())),
  )
}

/** Bumps with mass in every cell. */
export function bumps(count, side, axes) {
  const support = unwrap(regularGrid(Array(axes).fill(side)))
  return Array.from({ length: count }, (_, k) => draw(support, (x, y) => 2 + Math.sin((3 + k) * x + (5 - k) * y)))
}
