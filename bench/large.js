import { measureOf } from '../examples/shapes.js'
import { twoClouds, volumes as drawVolumes } from './large-inputs.js'
import { askPeer, loadValues, saveStack, scratchFile } from './peers.js'
import { objectiveOf, Race, shortfall } from './race.js'
import { isolated, reportOurs, reportRatio } from './timing.js'

const memory = (bytes, limit, unit, name) =>
  `peak ${(bytes / unit).toPrecision(3)} ${name} (limit ${limit}: ${bytes <= limit * unit ? 'met' : 'MISSED'})`

export function volumes({ hasPeers, side = 200 }) {
  console.log(
    `Two ${side}³ volumes, epsilon 0.01 on (−1, 1)³, to 1e-6 above the least objective (the default tolerance)`,
  )
  const epsilon = 0.01
  const out = scratchFile('ours.npy')
  const ours = isolated('volumes', { side, epsilon, out })
  reportOurs(
    ours.seconds,
    `${ours.iterations} sweeps, proved ${ours.gap.toExponential(1)}, ${memory(ours.bytes, 2, 2 ** 30, 'GiB')}`,
  )
  if (!hasPeers) return

  const inputs = drawVolumes(side)
  const tolerance = 1e-5
  const least = objectiveOf(inputs, measureOf(inputs[0].support, loadValues(out)), epsilon, tolerance)
  // Judging one snapshot takes minutes here, so NumPy gets one, at a quarter past our time.
  const numpy = new Race(inputs, epsilon, least, 1e-6, tolerance).numpy({
    budget: 1.25 * ours.seconds,
    firstSnapshot: 1e9,
  })
  reportRatio('NumPy', numpy.seconds, ours.seconds, 1, `stopped at ${shortfall(numpy)}`)
}

export function clouds({ hasPeers }) {
  console.log('The divergence between two clouds of 10,000 points in 3-D, epsilon 0.01, default settings')
  const [count, epsilon] = [10_000, 0.01]
  const ours = isolated('clouds', { count, epsilon })
  reportOurs(
    ours.seconds,
    `${ours.iterations} sweeps, value ${ours.value.toFixed(10)}, ${memory(ours.bytes, 300, 1e6, 'MB')}`,
  )
  if (!hasPeers) return

  const inputs = saveStack(
    [count, 3],
    twoClouds(count).map(({ support }) => support.coordinates),
  )
  const pot = askPeer('pot_divergence', { inputs, epsilon, options: {} })
  reportRatio('POT', pot.seconds, ours.seconds, 1, `value ${pot.value.toFixed(10)}`)
}
