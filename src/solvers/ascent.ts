import { centre } from './coupling.js'
import { assess, type Couplings, type Fit } from './fit.js'
import { ascendByMomentum } from './momentum-ascent.js'
import { ascendByNewton, sweepsBeforeNewton } from './newton-ascent.js'
import { QuasiNewton } from './quasi-newton.js'
import type { Run, Steps } from './run/run.js'
import { PATIENCE, Stillness } from './stillness.js'

/** A step that lowers the dual is cut to a quarter this many times, and then swapped for Sinkhorn's. */
const RETRIES = 2
const CENTRING_INTERVAL = 10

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
  if (run.workspace.sweepsPerRead > 1) return yield* ascendByMomentum(run, couplings, isDone)
  const steps = new QuasiNewton(run, couplings.plans)
  const stillness = new Stillness()
  const patience = sweepsBeforeNewton(couplings)
  let acceptedDual = -Infinity
  let failures = 0
  for (let sweeps = 1; ; sweeps++) {
    if (sweeps % CENTRING_INTERVAL === 0) yield* centre(run, couplings.plans)
    let fit = yield* assess(run, couplings)
    run.countSweep()
    const gain = fit.dual - acceptedDual
    const done = isDone(fit, stillness)
    const isOver = done || stillness.isAtRest(fit) || run.stopped
    if (isOver || sweeps > patience) {
      if (!done && !(gain >= -fit.rounding)) {
        steps.shorten(0)
        fit = yield* assess(run, couplings)
      }
      steps.free()
      return isOver ? fit : yield* ascendByNewton(run, couplings, isDone)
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
