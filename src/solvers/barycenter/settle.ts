import type { Fit } from '../fit.js'
import type { Run, Steps } from '../run.js'
import { certificateOf, estimate, openGap, reachedBy, type Certificate } from './bounds.js'
import { convergeAndMend } from './mending.js'
import type { Sweep } from './sweep.js'

/**
 * Holds d still and solves for the plans, until their marginals hide too little to matter. The bound on F needs
 * marginals some cost/ε times tighter than the tolerance, and they cannot get there while d moves.
 */
export function* settle(run: Run, sweep: Sweep, before: Certificate): Steps<Certificate> {
  const { tolerance } = run
  const { lower } = before
  const fit = yield* convergeAndMend(run, sweep, (latest: Fit) => {
    const open = openGap(before) + latest.dual - before.fit.dual
    run.reached = Math.max(open + latest.slack, latest.marginalError)
    const isSettled = Math.max(latest.slack, latest.marginalError) <= 0.15 * tolerance
    const needsAnotherD = open > tolerance && latest.marginalError < 0.01 * before.fit.marginalError
    return run.reached <= tolerance || isSettled || needsAnotherD
  })
  const withOldBound = { fit, lower, gap: (yield* estimate(run, sweep, fit)) - lower + fit.slack }
  return reachedBy(withOldBound) <= tolerance ? withOldBound : yield* certificateOf(run, sweep, fit, lower)
}
