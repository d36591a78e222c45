// Solving for the plans while d is held.
import { ones } from '../../fields/algebra.js'
import { ascend } from '../accelerations/ascent.js'
import type { StopTest } from '../accelerations/method.js'
import { ibpRoundOff } from '../objectives/ibp.js'
import { after, store, type Eventually } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Fit } from '../transport/fit.js'
import type { Iterate } from './algorithm-1.js'
import { certificateWith } from './bounds.js'
import { accuracyOf, allowanceOf, type Certificate } from './certificate.js'
import { acceleratedD, type Momentum } from './momentum.js'
import { paceOf } from './pace.js'
import { convergeAndRound } from './plan-rounding.js'
import { atFixedD, type Setting } from './setting.js'
import { certified, iterateAt, solutionOf, type Guess, type Solution } from './solution.js'

/** All that there is to do for IBP. */
export function* solveIbp(run: Run, setting: Setting, start: Eventually<Guess>): Steps<Solution> {
  const d = ones(setting.cells)
  const accuracyAt = (fit: Fit) => accuracyOf({ fit, dualityGap: 0, roundOff: ibpRoundOff(fit) })
  const rows = after(start, ({ a }) => a)
  return yield* certified(run, setting, {
    ...(yield* convergeAndRound(run, atFixedD(setting, d), rows, accuracyAt)),
    d,
  })
}

/**
 * Until the marginals hide too little to matter. The bound on F needs them some cost/ε times tighter than the
 * tolerance, and they cannot get there while d moves.
 */
export function* withTightMarginals(run: Run, setting: Setting, { a, d }: Guess, before: Certificate) {
  const allowance = allowanceOf(run, before)
  const { patienceWithD } = paceOf(run, setting)
  const gapAt = (fit: Fit) => before.dualityGap + fit.dual - before.fit.dual
  const accuracyAt = (fit: Fit) =>
    accuracyOf({ fit, dualityGap: gapAt(fit), roundOff: before.roundOff - before.fit.roundOff + fit.roundOff })
  const solved = yield* convergeAndRound(run, atFixedD(setting, d), a, accuracyAt, (latest) => {
    const isDPoor = gapAt(latest) > allowance
    const isTight =
      Math.max(latest.infeasibility, latest.marginalError - latest.rounding) <= 0.15 * allowance &&
      (isDPoor || latest.measuredRoundOff <= 0.15 * allowance)
    return isTight || (isDPoor && latest.marginalError < patienceWithD * before.fit.marginalError)
  })
  const candidate = { ...solved, d }
  const certificate = yield* certificateWith(run, setting, candidate, before.lower)
  if (run.isDone(accuracyOf(certificate))) return solutionOf(candidate, certificate)
  return yield* certified(run, setting, candidate, before.lower)
}

/** The next iterate of the alternating minimisation behind Algorithm 1, with momentum in d alone. */
export function* alternating(run: Run, setting: Setting, iterate: Iterate, before: Momentum) {
  run.record('alternation')
  // One step: several can overshoot in a light cell beside a heavy one.
  const { d, momentum } = acceleratedD(run, setting, iterate, before)
  // The errors of the solves must have a finite sum for the whole to converge.
  const isDone: StopTest = ({ marginalError }, { first }) =>
    marginalError <= Math.max(first.rounding, Math.min(1 / momentum.sweeps ** 2, 0.2 * first.marginalError))
  const { a, pushed, beta, b } = yield* ascend(run, atFixedD(setting, store(run, d)), iterate.a, isDone)
  return { iterate: iterateAt(setting, { a, pushed, alpha: beta, b, d }), momentum }
}
