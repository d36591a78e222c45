// The sweeps that damping saves. Sweeps are exact, so nothing is timed.
import { barycenter, regularGrid, unwrap } from 'debiased-sinkhorn'
import { draw, nestedEllipses, randomFrom, trueCopies } from '../examples/shapes.js'

const COUNT = 96

/** Shapes, thin curves, dense pictures and histograms in turn, with ε from 3e-4 to 3e-3. */
function problems() {
  const random = randomFrom(11)
  const between = (low, high) => low + (high - low) * random()
  const shapes = trueCopies(64).flatMap(({ inputs, truth }) => [...inputs, truth])
  const [square, line] = [[48, 48], [200]].map((shape) => unwrap(regularGrid(shape)))
  function waves() {
    const [a, b, floor] = [between(2, 12), between(2, 12), between(0, 0.3)]
    return draw(square, (y, x) => floor + (Math.sin(a * x * y + b * x) * Math.cos(b * y)) ** 2)
  }
  function bumps() {
    const parts = [0, 1, 2].map(() => [between(0.1, 0.9), between(0.01, 0.08), between(0.3, 1)])
    return draw(line, (x) =>
      parts.reduce((sum, [at, width, height]) => sum + height * Math.exp(-(((x - at) / width) ** 2)), 0),
    )
  }
  return Array.from({ length: COUNT }, (_, i) => {
    const [count, first] = [2 + Math.floor(3 * random()), Math.floor(9 * random())]
    const many = (one) => Array.from({ length: count }, (__, k) => one(k))
    const makers = [
      () => many((k) => shapes[(first + 4 * k) % 9]),
      () => nestedEllipses(count, 48, i),
      () => many(waves),
      () => many(bumps),
    ]
    return [makers[i % 4](), 10 ** between(-3.5, -2.5)]
  })
}

const sweepsOf = (inputs, options) => unwrap(barycenter(inputs, options)).iterations

export function damping() {
  console.log(`Sweeps with damping 0.03 over those without, to the default tolerance, on ${COUNT} drawn problems`)
  const ratios = problems()
    .map(([inputs, epsilon]) => sweepsOf(inputs, { epsilon, damping: 0.03 }) / sweepsOf(inputs, { epsilon }))
    .sort((x, y) => x - y)
  const [median, greatest] = [ratios[COUNT / 2], ratios.at(-1)].map((ratio) => ratio.toFixed(2))
  console.log(`  median ${median}, greatest ${greatest}; ${ratios.filter((ratio) => ratio > 1).length} are over 1`)
}
