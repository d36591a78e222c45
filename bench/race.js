// Time to the same objective. A peer is charged only up to the last sweep at which it is shown to be short of the
// goal, and nothing for knowing when to stop, so every ratio is a lower bound.
import { selfTransport, transport, unwrap } from 'debiased-sinkhorn'
import { measureOf } from '../examples/shapes.js'
import { askPeer, loadValues, saveStack } from './peers.js'

/** The debiased objective, less the inputs' own terms. A looser tolerance can only lower it, in a peer's favour. */
export function objectiveOf(inputs, candidate, epsilon, tolerance) {
  const across = inputs.map((input) => unwrap(transport(input, candidate, { epsilon, tolerance })).value)
  return across.reduce((x, y) => x + y) / inputs.length - unwrap(selfTransport(candidate, { epsilon })).value / 2
}

export class Race {
  /** The goal is `allowance` above `least`, which must be at or above the least objective. */
  constructor(inputs, epsilon, least, allowance, tolerance = 1e-7) {
    const { axes } = inputs[0].support
    const file = saveStack(
      axes.map((axis) => axis.length),
      inputs.map(({ masses }) => masses),
    )
    Object.assign(this, { inputs, epsilon, least, allowance, tolerance })
    this.settings = { inputs: file, epsilon, span: Math.max(...axes.map((axis) => axis.at(-1) - axis[0])) }
  }

  excessOf(file) {
    const values = loadValues(file)
    if (!values.every(Number.isFinite)) return NaN
    return (
      objectiveOf(this.inputs, measureOf(this.inputs[0].support, values), this.epsilon, this.tolerance) - this.least
    )
  }

  /** The last snapshot of Algorithm 1 in NumPy that is short of the goal. */
  numpy(limits, dSteps = 1) {
    const snapshots = askPeer('numpy_snapshots', { ...this.settings, ...limits, dSteps })
    let short
    for (let low = -1, high = snapshots.length; high - low > 1;) {
      const middle = (low + high) >> 1
      const excess = this.excessOf(snapshots[middle].file)
      if (excess <= this.allowance) high = middle
      else short = { ...snapshots[(low = middle)], excess }
    }
    // Already there at its first snapshot, it is charged nothing.
    return short ?? { sweeps: 0, seconds: 0, excess: Infinity }
  }

  numpySeconds(sweeps, dSteps = 1) {
    return askPeer('numpy_snapshots', { ...this.settings, sweeps, firstSnapshot: sweeps, dSteps }).at(-1).seconds
  }

  runPot(name, sweeps, options) {
    return askPeer('pot_barycenter', {
      ...this.settings,
      function: name,
      options: { numItermax: sweeps, stopThr: 0, ...options },
    })
  }

  /** POT for at most this many sweeps, and for fewer if that reaches the goal. */
  pot(sweeps, options) {
    const run = this.runPot('convolutional_barycenter2d_debiased', sweeps, options)
    const excess = this.excessOf(run.file)
    return excess <= this.allowance && sweeps > 1
      ? this.pot(Math.floor(0.96 * sweeps), options)
      : { ...run, sweeps, excess }
  }
}

export const shortfall = ({ sweeps, excess }) => `${sweeps} sweeps, still ${excess.toExponential(2)} above`
