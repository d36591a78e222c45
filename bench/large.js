// Dense, long and large inputs, at default settings. Each solve has a process of its own, so its time includes warming up.
import { cloud, sinkhornDivergence, unwrap } from 'debiased-sinkhorn'
import { measureOf } from '../examples/shapes.js'
import * as INPUTS from './large-inputs.js'
import { askPeer, loadValues, saveStack, scratchFile } from './peers.js'
import { objectiveOf, Race, shortfall } from './race.js'
import { duration, isolated, reportOurs, reportRatio } from './timing.js'

const describe = ({ iterations, gap, bytes }) =>
  `${iterations} sweeps, bound ${gap.toExponential(1)}, peak ${Math.round(bytes / 2 ** 20)} MiB`

/** Runs a job, then the release's if there is one to beat by `target`, and then the job at another size. */
function measured(title, job, { release, target, otherSize }) {
  console.log(title)
  const out = scratchFile('ours.npy')
  const ours = isolated('solve', { ...job, out })
  reportOurs(ours.seconds, describe(ours))
  if (release && target) {
    const theirs = isolated('solve', { ...job, release })
    reportRatio('release', theirs.seconds, ours.seconds, target, describe(theirs))
  }
  if (otherSize) {
    const other = isolated('solve', { ...job, size: job.size.with(0, otherSize) })
    console.log(`  at ${otherSize} for ${job.size[0]}: ${duration(other.seconds)}, ${describe(other)}`)
  }
  return { ...ours, out, inputs: () => INPUTS[job.inputs](...job.size) }
}

/** Judging a snapshot takes several solves, so NumPy gets one, at `target` times our time. */
function raceNumpy(ours, epsilon, target) {
  const [inputs, tolerance] = [ours.inputs(), 1e-6]
  const least = objectiveOf(inputs, measureOf(inputs[0].support, loadValues(ours.out)), epsilon, tolerance)
  const race = new Race(inputs, epsilon, least, 1e-4 * epsilon, tolerance)
  const numpy = race.numpy({ budget: target * ours.seconds, firstSnapshot: 1e9 })
  reportRatio('NumPy', numpy.seconds, ours.seconds, target, `stopped at ${shortfall(numpy)}`)
}

const barycenterOf = (inputs, size, options) => ({ solver: 'barycenter', inputs, size: [size], options })

export function volumes({ hasPeers, release }) {
  const job = barycenterOf('volumes', 200, { epsilon: 0.01 })
  const ours = measured('Two 200³ volumes, epsilon 0.01 on (−1, 1)³', job, { release, target: 6, otherSize: 93 })
  if (hasPeers) raceNumpy(ours, 0.01, 5)
}

export function photographs({ hasPeers, release }) {
  const job = barycenterOf('photographs', 1024, { epsilon: 0.002 })
  const ours = measured('Two dense 1024² pictures, epsilon 0.002', job, { release, target: 4, otherSize: 324 })
  if (hasPeers) raceNumpy(ours, 0.002, 10)
  measured("The same with average's settings", { ...job, options: { epsilon: 1e-4, damping: 0.03 } }, {})
}

export function spectra({ hasPeers, release }) {
  const job = barycenterOf('spectra', 10_000, { epsilon: 0.002 })
  const ours = measured('Two spectra of 10,000 bins, epsilon 0.002', job, { release, target: 50, otherSize: 200_000 })
  if (hasPeers) raceNumpy(ours, 0.002, 50)
  measured('The same at epsilon 1e-6', { ...job, options: { epsilon: 1e-6 } }, { otherSize: 200_000 })
}

export function clouds({ hasPeers, release }) {
  for (const dimension of [3, 2]) {
    const [size, epsilon] = [[10_000, dimension], 0.01]
    const job = { solver: 'sinkhornDivergence', inputs: 'twoClouds', size, options: { epsilon } }
    const title = `The divergence between two clouds of 10,000 points in ${dimension}-D, epsilon 0.01`
    const ours = measured(title, job, { release, target: 8, otherSize: 100_000 })
    if (!hasPeers) continue
    const inputs = saveStack(
      size,
      ours.inputs().map(({ support }) => support.coordinates),
    )
    const pot = askPeer('pot_divergence', { inputs, epsilon, options: {} })
    reportRatio('POT', pot.seconds, ours.seconds, 8, `value ${pot.value.toFixed(10)}, ours ${ours.value.toFixed(10)}`)
  }
}

/** POT's free support has no entropy, so it solves another problem. This is how far it ends from our objective. */
function besidePot(ours, epsilon) {
  const inputs = ours.inputs()
  const { dimension } = inputs[0].support
  const rowsOf = (flat) =>
    Array.from({ length: flat.length / dimension }, (_, i) => [...flat.slice(i * dimension, (i + 1) * dimension)])
  const stack = saveStack(
    [inputs.reduce((total, { masses }) => total + masses.length, 0), dimension],
    [Float64Array.from(inputs.flatMap(({ support }) => [...support.coordinates]))],
  )
  const pot = askPeer('pot_free_support', { inputs: stack, first: inputs[0].masses.length })
  const objectiveAt = (points, masses) =>
    inputs.reduce(
      (total, input) =>
        total +
        unwrap(sinkhornDivergence(input, measureOf(unwrap(cloud(points)), masses), { epsilon, tolerance: 1e-6 }))
          .value /
          2,
      0,
    )
  const points = rowsOf(loadValues(pot.file))
  const excess =
    objectiveAt(
      points,
      points.map(() => 1),
    ) - objectiveAt(rowsOf(ours.points.coordinates), ours.points.masses)
  const { masses } = ours.points
  console.log(`  ours has ${masses.length} points, the lightest ${Math.min(...masses).toExponential(1)}`)
  console.log(
    `  POT, with no entropy: ${duration(pot.seconds)}, ${Math.round(excess / (1e-3 * epsilon))} tolerances above our objective`,
  )
}

export function free({ hasPeers, release }) {
  const solver = 'freeSupportBarycenter'
  const cases = [
    ['200 and 200 points in 2-D', { solver, inputs: 'blobAndSquare', size: [200], options: { epsilon: 0.01 } }, 5],
    // The release takes many minutes over this one.
    ['300 and 200 points in 30-D', { solver, inputs: 'embeddings', size: [300], options: { epsilon: 0.1 } }],
  ]
  for (const [title, job, target] of cases) {
    const { epsilon } = job.options
    const ours = measured(`A free support for ${title}, epsilon ${epsilon}`, job, {
      release,
      target,
      otherSize: job.size[0] / 10,
    })
    if (hasPeers) besidePot(ours, epsilon)
  }
}
