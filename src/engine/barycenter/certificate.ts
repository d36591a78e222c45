// F at a candidate's α from above, against a lower bound. All of it is in units of ε; docs/method.md derives it.
import { geometricMean, meanLog, times, type Scalar } from '../../fields/algebra.js'
import { LIKELY_ROUND_OFF, worstOf, type Accuracy } from '../run/accuracy.js'
import { read } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { marginalsOf, type Fit } from '../transport/fit.js'
import { weightsOf } from '../transport/plan.js'
import { dampingError } from './damping.js'
import {
  better,
  lowerBound,
  NO_BOUND,
  ownError,
  REPAIR_PASSES,
  squareOf,
  type Bounded,
  type LowerBound,
} from './lower-bound.js'
import type { Setting } from './setting.js'

/** What F at α would be if the plans' rows were exact, and the most by which rounding moves that. */
function* estimate(run: Run, setting: Setting, { beta, pushed, d, fit }: Bounded, logSquare?: Scalar) {
  const error = fit.valueError + dampingError(run, setting)
  if (setting.method === 'product') {
    const P = geometricMean(pushed, weightsOf(setting.plans))
    return { value: fit.rowTerm - (yield* read(run, meanLog(beta, times(P, beta, -setting.damping)))), error }
  }
  const norm = (yield* read(run, logSquare ?? squareOf(setting.K, d).logSquare)) / 2
  return { value: fit.dual + norm, error: error + ownError(run, setting, Math.abs(norm)) }
}

/** What is proved of an α. F(α) − least F is at most ε (`open` + `fit.slack` + `noise`). */
export interface Certificate {
  readonly fit: Fit
  readonly lower: LowerBound
  /** What F at α would be if the plans' rows were exact. */
  readonly objective: number
  /** The part that only a better d can close. */
  readonly open: number
  /** The part that rounding may hide, or may have made up. */
  readonly noise: number
}

export const gapOf = ({ open, fit, noise }: Pick<Certificate, 'open' | 'fit' | 'noise'>): number =>
  open + fit.slack + noise

/** A tolerance bounds both the gap and the marginals. */
export function accuracyOf(certificate: Pick<Certificate, 'open' | 'fit' | 'noise'>): Accuracy {
  const { fit, noise } = certificate
  const counted = fit.hasDiverged ? { noise: 0 } : { noise, floor: noise - fit.measuredRoundOff }
  return worstOf([{ reached: gapOf(certificate), ...counted }, marginalsOf(fit)])
}

/** What `open` and the slack may come to, once the noise has had its share of the tolerance. */
export const allowanceOf = (run: Run, certificate: Certificate): number =>
  Math.max(run.stopsAt(accuracyOf(certificate)) - certificate.noise, run.tolerance / 16)

/**
 * For IBP the two bounds are one number, so its rounding cancels. What is left is that of the costs and of α = P / ΣP.
 * Where no plan has a choice, α is the minimiser but for an error in log P, and F is strongly convex in that.
 */
export function ibpRoundOff({ noise, valueError, costError }: Fit): number {
  return Math.min(2 * valueError, 2 * valueError ** 2) + (noise > 0 ? noise + 2 * costError : 0)
}

/** With a ρ the mass comes from objectives that are only known to within `error` and the fit's own. That costs this. */
function massError({ unbalance }: Setting, { soft, slack, noise, usedRange }: Fit, error: number): number {
  if (!unbalance || !soft) return 0
  const { stiffness, meanObjective } = soft
  const size = Math.abs(meanObjective) + usedRange
  const logError = (3 * (slack + noise + error) + unbalance.rounding * size) / stiffness + unbalance.rounding
  return (stiffness / 2) * Math.expm1(logError) ** 2 + 4 * unbalance.rounding * size
}

/** From a lower bound that is at hand. */
export function* certificateWith(
  run: Run,
  setting: Setting,
  candidate: Bounded,
  lower: LowerBound,
  logSquare?: Scalar,
): Steps<Certificate> {
  const { fit } = candidate
  if (setting.method === 'ibp') return { fit, lower, objective: fit.dual, open: 0, noise: ibpRoundOff(fit) }
  const { value, error } = yield* estimate(run, setting, candidate, logSquare)
  const [difference, rounding] = [value - (lower.value + lower.noise), error + lower.noise]
  // A difference within the round-off bound is no reason to sweep on, unless more digits will be able to measure it.
  const isPursued = setting.mayBeRefined && run.terms.defaultTolerance === undefined
  const unresolved = Math.min(Math.max(difference, 0), isPursued ? LIKELY_ROUND_OFF * error : rounding)
  const [ofMass, leastOfMass] = [fit, { ...fit, slack: 0 }].map((each) => massError(setting, each, error))
  const open = difference - unresolved + (ofMass > leastOfMass ? ofMass - leastOfMass : 0)
  return { fit, lower, objective: value, open, noise: fit.noise + rounding + unresolved + leastOfMass }
}

/** The same α against another lower bound, which holds on more cells. */
export function withLowerBound(certificate: Certificate, lower: LowerBound): Certificate {
  const moreRoundOff = lower.noise - certificate.lower.noise
  const open = certificate.open + (certificate.lower.value - lower.value) - 2 * moreRoundOff
  return { ...certificate, lower, open, noise: certificate.noise + 2 * moreRoundOff }
}

/** `known` is a lower bound from an earlier iterate, which still holds. */
export function* certificateOf(
  run: Run,
  setting: Setting,
  candidate: Bounded,
  known = NO_BOUND,
  own = setting.method === 'debiased' ? squareOf(setting.K, candidate.d) : undefined,
): Steps<Certificate> {
  const { fit } = candidate
  // While the plans are this loose no bound can end the solve, so a cheap one will do.
  const isEarly = fit.marginalError ** 2 > 0.1 * run.tolerance && fit.marginalError > fit.rounding && !run.stopped
  // The repair's products have inputs that are 0 in most cells, and on a cloud those take far longer than a sweep.
  const isHurried = run.stopped === 'cancelled'
  const lower = better(known, yield* lowerBound(run, setting, candidate, isEarly || isHurried ? 0 : REPAIR_PASSES, own))
  return yield* certificateWith(run, setting, candidate, lower, own?.logSquare)
}

/** A stop test costs a sweep or two, so tests thin out, at the price of running on for a tenth longer at most. */
export const stepsToNextTest = (steps: number, least = 10): number => Math.max(least, Math.ceil(steps / 10))
