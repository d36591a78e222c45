import { barycenter, certify, reference, unwrap, wasm, wasmWithThreads } from 'debiased-sinkhorn'
import { fourShapes, measureOf, thinRing } from '../examples/shapes.js'
import { askPeer, loadValues } from './peers.js'
import { objectiveOf, Race, shortfall } from './race.js'
import { duration, inTurns, median, reportOurs, reportRatio, secondsPerSweep, timed } from './timing.js'

const EPSILON = 0.002
/** POT's default floor of 1e-15 breaks its debiased barycenter. */
const MENDED = { stabThr: 1e-300 }
/** POT updates d ten times a sweep. The same in NumPy finds its count of sweeps much sooner. */
const POT_D_STEPS = 10

const solver = (inputs, options) => () => timed(() => unwrap(barycenter(inputs, options)))
const steadily = (solve) => () => median(Array.from({ length: 7 }, () => solve().seconds))
const distance = (xs, ys) => xs.reduce((total, x, i) => total + Math.abs(x - ys[i]), 0)
const leastObjective = (inputs, tolerance) =>
  objectiveOf(inputs, unwrap(barycenter(inputs, { epsilon: EPSILON, tolerance })).measure, EPSILON, 1e-9)

export function executors({ ellipses }) {
  console.log('One sweep on the ellipses, by executor')
  const sweep = (executor, sweeps) => () => secondsPerSweep(ellipses, { epsilon: EPSILON, executor }, sweeps)
  const [all, one, plain] = inTurns(3, [sweep(wasm, 200), sweep(unwrap(wasmWithThreads(1)), 200), sweep(reference, 6)])
  reportOurs(all, `wasm; ${duration(one)} on one thread`)
  reportRatio('reference', plain, all, 10, `${(plain / one).toFixed(0)}× one thread`)
}

export function debiased({ ellipses, hasPeers }) {
  console.log('The ellipses, to 1e-6 above the least objective (tolerance 5e-4)')
  const solve = solver(ellipses, { epsilon: EPSILON, tolerance: 5e-4 })
  const { result } = solve()
  const least = leastObjective(ellipses, 2e-6)
  const excess = objectiveOf(ellipses, result.measure, EPSILON, 1e-9) - least
  const detail = `${result.iterations} sweeps, ${excess.toExponential(1)} above, proved ${result.gap.toExponential(1)}`
  if (!hasPeers) return reportOurs(steadily(solve)(), detail)

  const race = new Race(ellipses, EPSILON, least, 1e-6)
  const numpy = race.numpy({ sweeps: 4000 })
  const pot = race.pot(race.numpy({ sweeps: 2000 }, POT_D_STEPS).sweeps, MENDED)
  const name = 'convolutional_barycenter2d_debiased'
  const times = inTurns(7, [
    steadily(solve),
    () => race.runPot(name, pot.sweeps, MENDED).seconds,
    () => race.numpySeconds(numpy.sweeps),
  ])
  reportOurs(times[0], detail)
  reportRatio('POT', times[1], times[0], 50, shortfall(pot))
  reportRatio('NumPy', times[2], times[0], 1.5, shortfall(numpy))

  const { file } = askPeer('pot_barycenter', { ...race.settings, function: name, options: {} })
  const { gap, leastGap } = unwrap(
    certify(measureOf(ellipses[0].support, loadValues(file)), ellipses, { epsilon: EPSILON }),
  )
  console.log(
    `  POT at its defaults is certified ${leastGap.toExponential(4)} to ${gap.toExponential(4)} above the least`,
  )
}

export function ibp({ ellipses, hasPeers }) {
  console.log('IBP on the ellipses, to marginals within 1e-9')
  const solve = solver(ellipses, { epsilon: EPSILON, method: 'ibp' })
  const { result } = solve()
  const detail = `${result.iterations} sweeps, marginals within ${result.marginalError.toExponential(1)}`
  if (!hasPeers) return reportOurs(steadily(solve)(), detail)

  const race = new Race(ellipses, EPSILON)
  const sweeps = askPeer('ibp_sweeps', { ...race.settings, tolerance: 1e-9 })
  const pot = () => race.runPot('convolutional_barycenter2d', sweeps, MENDED)
  const apart = distance(loadValues(pot().file), result.measure.masses)
  const times = inTurns(3, [steadily(solve), () => pot().seconds, () => race.numpySeconds(sweeps, 0)])
  reportOurs(times[0], detail)
  reportRatio('POT', times[1], times[0], 20, `${sweeps} sweeps, ${apart.toExponential(1)} from ours in L1`)
  reportRatio('NumPy', times[2], times[0], 1.5, `${sweeps} sweeps`)
}

export function shapes({ hasPeers }) {
  console.log('Four 256×256 shapes, to 2e-7 above the least objective (the default tolerance)')
  const inputs = fourShapes(256)
  const runs = Array.from({ length: 3 }, solver(inputs, { epsilon: EPSILON }))
  const ours = median(runs.map(({ seconds }) => seconds))
  reportOurs(ours, `${runs[0].result.iterations} sweeps, proved ${runs[0].result.gap.toExponential(1)}`)
  if (!hasPeers) return

  const race = new Race(inputs, EPSILON, leastObjective(inputs, 2e-5), 2e-7, 1e-6)
  const numpy = race.numpy({ budget: 20 * ours })
  // POT would need minutes, so it is stopped at three times the target.
  const perSweep = race.runPot('convolutional_barycenter2d_debiased', 10, MENDED).seconds / 10
  const pot = race.pot(Math.ceil((90 * ours) / perSweep), MENDED)
  reportRatio('POT', pot.seconds, ours, 30, `stopped at ${shortfall(pot)}`)
  reportRatio('NumPy', numpy.seconds, ours, 1.5, shortfall(numpy))
}

export function rings({ hasPeers }) {
  console.log('Two thin rings 46 cells apart on 64×64, epsilon 1e-4, default settings')
  const [inputs, middle, epsilon] = [[thinRing(8), thinRing(54)], thinRing(31), 1e-4]
  const solve = solver(inputs, { epsilon })
  const { result } = solve()
  const ours = steadily(solve)()
  reportOurs(
    ours,
    `${result.iterations} sweeps, ${distance(result.measure.masses, middle.masses).toExponential(1)} from the shifted ring in L1`,
  )
  const [stable, plain] = inTurns(
    5,
    [epsilon, 0.01].map((at) => () => secondsPerSweep(inputs, { epsilon: at }, 200)),
  )
  const ratio = stable / plain
  console.log(
    `  a stabilised sweep takes ${duration(stable)}, ${ratio.toFixed(1)} plain ones (target 4: ${ratio <= 4 ? 'met' : 'MISSED'})`,
  )
  if (!hasPeers) return

  const race = new Race(inputs, epsilon, objectiveOf(inputs, middle, epsilon, 1e-9), 1e-4 * epsilon, 1e-6)
  const pot = race.pot(100, { method: 'sinkhorn_log' })
  reportRatio('POT (log)', pot.seconds, ours, 50, `stopped at ${shortfall(pot)}`)
}
