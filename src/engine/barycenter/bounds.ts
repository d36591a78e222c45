// The two bounds at a candidate, by the setting's objective.
import type { Scalar } from '../../fields/algebra.js'
import { eventually } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Certificate } from './certificate.js'
import { squareOf, type Square } from './debiasing-kernel.js'
import { better, NO_BOUND, type Bounded, type LowerBound } from './lower-bound.js'
import type { Setting } from './setting.js'

/** Each pass costs two products with K. More than three hardly tighten the bound. */
export const REPAIR_PASSES = 3

export const lowerBound = (
  run: Run,
  setting: Setting,
  at: Bounded,
  passes = REPAIR_PASSES,
  square?: Square,
): Steps<LowerBound> => eventually(setting.objective.lowerBound(run, setting, at, passes, square))

/** From a lower bound that is at hand. `logSquare` is log ⟨d, K d⟩, if the caller has it. */
export const certificateWith = (
  run: Run,
  setting: Setting,
  candidate: Bounded,
  lower: LowerBound,
  logSquare?: Scalar,
): Steps<Certificate> => eventually(setting.objective.certificate(run, setting, candidate, lower, logSquare))

/** `known` is a lower bound from an earlier iterate, which still holds. */
export function* certificateOf(
  run: Run,
  setting: Setting,
  candidate: Bounded,
  known = NO_BOUND,
  own = setting.objective.isDebiased ? squareOf(setting.debiasing, candidate.d) : undefined,
): Steps<Certificate> {
  const { fit } = candidate
  // While the plans are this loose no bound can end the solve, so a cheap one will do.
  const isEarly = fit.marginalError ** 2 > 0.1 * run.tolerance && fit.marginalError > fit.rounding && !run.stopped
  // The repair's products have inputs that are 0 in most cells, and on a cloud those take far longer than a sweep.
  const isHurried = run.stopped === 'cancelled'
  const passes = isEarly || isHurried ? 0 : REPAIR_PASSES
  const lower = better(known, yield* lowerBound(run, setting, candidate, passes, own))
  return yield* certificateWith(run, setting, candidate, lower, own?.logSquare)
}
