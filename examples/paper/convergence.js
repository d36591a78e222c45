// The paper's convergence plot: Algorithm 1 as printed, and IBP, on their way to the Gaussians of the theorems.
import { barycenter, regularGrid, unwrap } from 'debiased-sinkhorn'
import { debiasedBarycenter, discretize, gaussian, lebesgueBarycenter } from 'debiased-sinkhorn/theory'
import { chart } from './drawing/chart.js'
import { heading, INK, legend, sheet } from './drawing/sheet.js'
import { duration } from './report.js'

/** As in the authors' code. */
const EPSILON = 0.0015
const GOAL = 1e-8
const MAX_SWEEPS = 5000
const METHODS = [
  { method: 'ibp', name: 'IBP', theorem: lebesgueBarycenter },
  { method: 'debiased', name: 'debiased (Algorithm 1)', theorem: debiasedBarycenter },
]

function trace({ method, name, theorem }, size, report) {
  // Seven standard deviations beyond each mean, so that the tails that are cut off stay under the goal.
  const support = unwrap(regularGrid([size], [[-1.2, 1.2]]))
  const gaussians = [-0.5, 0.5].map((mean) => unwrap(gaussian(mean, 0.1 ** 2)))
  const [truth, ...inputs] = [unwrap(theorem(gaussians, { epsilon: EPSILON })), ...gaussians].map((one) =>
    unwrap(discretize(one, support)),
  )
  const [steps, signal, start] = [[], { aborted: false }, performance.now()]
  function onIterate(masses, sweep) {
    const error = masses.reduce((worst, mass, i) => Math.max(worst, Math.abs(mass - truth.masses[i])), 0)
    steps.push({ sweep, seconds: (performance.now() - start) / 1000, error })
    signal.aborted = error <= GOAL
    report.progress(`${name}: sweep ${sweep}, error ${error.toExponential(1)}`)
  }
  // The known answer ends this solve, so its own stop test is put out of reach.
  const stop = { stopRule: 'relative-change', tolerance: 1e-300, maxIterations: MAX_SWEEPS, signal }
  const outcome = barycenter(inputs, { epsilon: EPSILON, method, algorithm: 'paper', onIterate, ...stop })
  if (steps.length === 0) unwrap(outcome)
  const { sweep, seconds, error } = steps.at(-1)
  report.say(`  ${name.padEnd(23)} within ${error.toExponential(1)} after ${sweep} sweeps, ${duration(seconds)}`)
  return { method, name, steps }
}

export function run({ size = 1000 }, report) {
  const title = `N(−0.5, 0.1) and N(0.5, 0.1) on ${size} cells, ε = ${EPSILON}`
  report.say(title)
  const traces = METHODS.map((method) => trace(method, size, report))
  const panels = ['sweep', 'seconds'].map((clock) =>
    chart({
      width: 420,
      height: 280,
      x: {
        range: [0, Math.max(...traces.map(({ steps }) => steps.at(-1)[clock]))],
        label: clock === 'sweep' ? 'sweeps' : clock,
      },
      y: { range: [Math.log10(GOAL), -1], label: 'greatest error in a cell', format: (power) => `1e${power}` },
      lines: traces.map(({ method, steps }) => ({
        ink: INK[method],
        points: steps.map((step) => [step[clock], Math.log10(step.error)]),
      })),
    }),
  )
  const key = legend(traces.map(({ method, name }) => ({ name, ink: INK[method] })))
  return { figures: { convergence: sheet([[heading(title)], panels, key]) }, traces }
}
