import { duration, isolated } from './timing.js'

const ROUNDS = 3

/** The slope of the least-squares line through the logarithms. */
function exponentOf(points) {
  const logs = points.map((point) => point.map(Math.log))
  const [x0, y0] = [0, 1].map((axis) => logs.reduce((total, point) => total + point[axis], 0) / logs.length)
  const sum = (term) => logs.reduce((total, [x, y]) => total + term(x - x0, y - y0), 0)
  return (sum((x, y) => x * y) / sum((x) => x * x)).toFixed(2)
}

function series(title, cases) {
  console.log(title)
  // A busy spell of the machine only ever adds time, so the sizes take turns and each keeps its best.
  const rounds = Array.from({ length: ROUNDS }, () =>
    cases.map((size) => isolated('sweeps', { ...size, sweeps: size.side ** size.axes * size.count > 2e6 ? 4 : 20 })),
  )
  return cases.map(({ count, side, axes }, i) => {
    const cells = side ** axes
    const seconds = Math.min(...rounds.map((round) => round[i].seconds))
    const { bytes } = rounds[0][i]
    const size = `${count} × ${side}^${axes}`.padEnd(14)
    console.log(
      `  ${size}${duration(seconds).padStart(9)} a sweep  ${(bytes / 2 ** 20).toFixed(0).padStart(5)} MiB  ${(bytes / count / cells).toFixed(0)} bytes per K·n`,
    )
    return { count, cells, seconds, bytes }
  })
}

export function growth() {
  for (const [axes, sides, law] of [
    [2, [256, 384, 576, 816, 1200], '1.5'],
    [3, [64, 84, 112, 150, 200], '1.33'],
  ]) {
    const runs = series(
      `Growth with the cells n, in ${axes}-D`,
      sides.map((side) => ({ count: 2, side, axes })),
    )
    const [time, memory] = ['seconds', 'bytes'].map((figure) => exponentOf(runs.map((run) => [run.cells, run[figure]])))
    console.log(`  time grows as n^${time} (the law: n^${law}), memory as n^${memory}`)
  }
  const runs = series(
    'Growth with the inputs K',
    [10, 30, 100].map((count) => ({ count, side: 256, axes: 2 })),
  )
  const [time, memory] = ['seconds', 'bytes'].map((figure) => exponentOf(runs.map((run) => [run.count, run[figure]])))
  console.log(`  time grows as K^${time}, memory as K^${memory}`)
  const held = isolated('repeats', { solves: 1000 }).map((bytes) => (bytes / 2 ** 20).toFixed(1))
  console.log(`Memory held after 1,000, 2,000 and 3,000 solves: ${held.join(', ')} MiB`)
}
