import { assess, type Couplings, type Fit } from './fit.js'
import { QuasiNewton } from './quasi-newton.js'
import type { Run, Steps } from './run.js'

/** A step that lowers the dual is cut to a quarter this many times, and then swapped for Sinkhorn's. */
const RETRIES = 2
/** After this many sweeps with no new least error, Sinkhorn's step is forced. */
const PATIENCE = 40

/** Counts the sweeps since the marginals last improved, and tells when only rounding is left of their error. */
export class Stillness {
  idle = 0
  /** The fit with the least marginal error. */
  best = { marginalError: Infinity, rounding: 0 }

  isAtRest(fit: Fit): boolean {
    this.idle = fit.marginalError < 0.9 * this.best.marginalError ? 0 : this.idle + 1
    if (this.idle === 0) this.best = fit
    const { marginalError, rounding } = this.best
    // A little above one rounding error it may be a slow mode instead, which gets longer.
    if (this.idle > 25 * PATIENCE) return !(marginalError > 16 * rounding && marginalError < Infinity)
    return this.idle > PATIENCE && fit.marginalError <= rounding
  }
}

/**
 * Sweeps until `isDone`, the run stops, or rounding hides all progress. The plans are left as the result describes.
 *
 * The dual never falls, and whenever progress stops Sinkhorn's own step is taken. A monotone method that takes a
 * convergent step infinitely often converges too, so this does wherever the plain iteration does.
 */
export function* ascend(
  run: Run,
  couplings: Couplings,
  isDone: (fit: Fit, stillness: Stillness) => boolean,
): Steps<Fit> {
  const steps = new QuasiNewton(run, couplings.plans)
  const stillness = new Stillness()
  let acceptedDual = -Infinity
  let failures = 0
  for (;;) {
    let fit = yield* assess(run, couplings)
    run.countSweep()
    const gain = fit.dual - acceptedDual
    const done = isDone(fit, stillness)
    if (done || stillness.isAtRest(fit) || run.stopped) {
      if (!done && !(gain >= -fit.rounding)) {
        steps.shorten(0)
        fit = yield* assess(run, couplings)
      }
      steps.free()
      return fit
    }
    const slopes = yield* steps.takeGradient()
    // Near the solution the gain is below rounding, and the slopes at the step's two ends still show its sign.
    const rose = Math.abs(gain) <= fit.rounding ? slopes[0] + slopes[1] >= 0 : gain > 0
    const wasPlain = failures > RETRIES
    if (rose || wasPlain) {
      acceptedDual = fit.dual
      yield* steps.advance(slopes)
      failures = stillness.idle % PATIENCE === PATIENCE - 1 ? Infinity : 0
      if (failures > RETRIES) steps.takePlainStep()
    } else if (failures++ < RETRIES) {
      steps.shorten(0.25)
    } else {
      steps.forget()
      steps.takePlainStep()
    }
  }
}
