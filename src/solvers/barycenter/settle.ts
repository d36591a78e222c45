import type { Fit } from '../fit.js'
import type { Run, Steps } from '../run/run.js'
import { accuracyOf, allowanceOf, certificateOf, certificateWith, type Certificate } from './certificate.js'
import { convergeAndMend } from './mending.js'
import type { Sweep } from './sweep.js'

/**
 * Holds d still and solves for the plans, until their marginals hide too little to matter. The bound on F needs
 * marginals some cost/ε times tighter than the tolerance, and they cannot get there while d moves.
 */
export function* settle(run: Run, sweep: Sweep, before: Certificate): Steps<Certificate> {
  const allowance = allowanceOf(run, before)
  const fit = yield* convergeAndMend(run, sweep, (latest: Fit) => {
    const open = before.open + latest.dual - before.fit.dual
    const noise = before.noise - before.fit.noise + latest.noise
    const isSettled =
      Math.max(latest.slack, latest.marginalError - latest.rounding) <= 0.15 * allowance &&
      (open > allowance || latest.measuredNoise <= 0.15 * allowance)
    const needsAnotherD = open > allowance && latest.marginalError < 0.01 * before.fit.marginalError
    return run.isDone(accuracyOf({ fit: latest, open, noise })) || isSettled || needsAnotherD
  })
  const withOldBound = yield* certificateWith(run, sweep, fit, before.lower)
  return run.isDone(accuracyOf(withOldBound)) ? withOldBound : yield* certificateOf(run, sweep, fit, before.lower)
}
