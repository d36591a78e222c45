// The gap between an upper bound on F at a candidate's α and a lower bound on its minimum, in units of ε.
import type { Context } from '../objectives/context.js'
import { LIKELY_ROUND_OFF, worstOf, type Accuracy } from '../run/accuracy.js'
import type { Run } from '../run/run.js'
import { marginalsOf, type Fit } from '../transport/fit.js'
import type { LowerBound } from './lower-bound.js'

/** What is proved of an α. F(α) − least F is at most ε (`dualityGap` + `fit.infeasibility` + `roundOff`). */
export interface Certificate {
  readonly fit: Fit
  readonly lower: LowerBound
  /** What F at α would be if the plans' rows were exact. */
  readonly objective: number
  /** The part that only a better d can close. */
  readonly dualityGap: number
  /** The part that rounding may hide, or may have made up. */
  readonly roundOff: number
}

export const gapOf = ({ dualityGap, fit, roundOff }: Pick<Certificate, 'dualityGap' | 'fit' | 'roundOff'>): number =>
  dualityGap + fit.infeasibility + roundOff

/** A tolerance bounds both the gap and the marginals. */
export function accuracyOf(certificate: Pick<Certificate, 'dualityGap' | 'fit' | 'roundOff'>): Accuracy {
  const { fit, roundOff } = certificate
  const counted = fit.hasDiverged ? { roundOff: 0 } : { roundOff, floor: roundOff - fit.measuredRoundOff }
  return worstOf([{ reached: gapOf(certificate), ...counted }, marginalsOf(fit)])
}

/** What `dualityGap` and the infeasibility term may come to, once the round-off term has had its share of the tolerance. */
export const allowanceOf = (run: Run, certificate: Certificate): number =>
  Math.max(run.stopsAt(accuracyOf(certificate)) - certificate.roundOff, run.tolerance / 16)

/** With a ρ the mass comes from objectives that are only known to within `error` and the fit's own. That costs this. */
function massError({ unbalance }: Context, { soft, infeasibility, roundOff, usedRange }: Fit, error: number): number {
  if (!unbalance || !soft) return 0
  const { stiffness, meanObjective } = soft
  const size = Math.abs(meanObjective) + usedRange
  const logError = (3 * (infeasibility + roundOff + error) + unbalance.rounding * size) / stiffness + unbalance.rounding
  return (stiffness / 2) * Math.expm1(logError) ** 2 + 4 * unbalance.rounding * size
}

/** `value` is what F at α would be if the plans' rows were exact, and `error` bounds its round-off. */
export function certificateFrom(
  run: Run,
  setting: Context,
  fit: Fit,
  lower: LowerBound,
  { value, error }: { readonly value: number; readonly error: number },
): Certificate {
  const [difference, rounding] = [value - (lower.value + lower.roundOff), error + lower.roundOff]
  // A difference within the round-off bound is no reason to sweep on, unless more digits will be able to measure it.
  const isPursued = setting.mayBeRefined && run.terms.defaultTolerance === undefined
  const unresolved = Math.min(Math.max(difference, 0), isPursued ? LIKELY_ROUND_OFF * error : rounding)
  const [ofMass, leastOfMass] = [fit, { ...fit, infeasibility: 0 }].map((each) => massError(setting, each, error))
  const dualityGap = difference - unresolved + (ofMass > leastOfMass ? ofMass - leastOfMass : 0)
  return { fit, lower, objective: value, dualityGap, roundOff: fit.roundOff + rounding + unresolved + leastOfMass }
}

/** The same α against another lower bound, which holds on more cells. */
export function withLowerBound(certificate: Certificate, lower: LowerBound): Certificate {
  const moreRoundOff = lower.roundOff - certificate.lower.roundOff
  const dualityGap = certificate.dualityGap + (certificate.lower.value - lower.value) - 2 * moreRoundOff
  return { ...certificate, lower, dualityGap, roundOff: certificate.roundOff + 2 * moreRoundOff }
}

/** A stop test costs a sweep or two, so tests thin out, at the price of running on for a tenth longer at most. */
export const stepsToNextTest = (steps: number, least = 10): number => Math.max(least, Math.ceil(steps / 10))
