// F(α) = Σ w_k OT^⊗(α_k, α), plus any damping. P is the weighted geometric mean of the Kᵀa_k, and L is `fit.rowTerm`.
import { geometricMean, meanLog, normalized, times, type Fields } from '../../fields/algebra.js'
import { fieldArithmetic } from '../../fields/arithmetic.js'
import { integrate } from '../../measures/vectors.js'
import { productStep } from '../../solvers/product.js'
import { certificateFrom } from '../barycenter/certificate.js'
import { dampingError, softMaximum } from '../barycenter/damping.js'
import { better, boundFrom, padded, type Bounded, type LowerBound } from '../barycenter/lower-bound.js'
import { read } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { weightsOf } from '../transport/plan.js'
import { towards } from '../transport/sinkhorn.js'
import type { Context } from './context.js'
import type { Objective } from './objective.js'

/**
 * L − log max P, or the same for other a_k: those that fit α with a trace of mass added everywhere. Cells of almost no
 * mass, which the solver has no reason to get right, would otherwise set max P. The trace costs its own mass at most.
 */
function* lowerBound(run: Run, setting: Context, candidate: Bounded, passes: number): Steps<LowerBound> {
  const { plans, keepsWitness } = setting
  const { a, pushed, beta, fit } = candidate
  const weights = weightsOf(plans)
  const peakOf = (factors: Fields) => softMaximum(run, setting.damping, geometricMean(factors, weights))
  const { scalars: ofP, valueOf } = peakOf(pushed)
  const plain = boundFrom(run, setting, fit.rowTerm - valueOf(yield* read(run, ofP)), fit.valueError, candidate)
  if (passes === 0) return plain
  const refit = towards(plans, padded(run, setting, beta))
  const { pulled, next } = refit.sweep(a, pushed)
  const ofRows = plans.map(({ masses }, k) => meanLog(masses, pulled[k]))
  const [peak, means] = yield* read(run, [peakOf(refit.sweep(next).pushed).scalars, ofRows], keepsWitness && next)
  const ofNext = { ...fit, rowTerm: -integrate(weights, means), valueError: 2 * fit.valueError }
  const behind = { a: next, d: candidate.d, fit: ofNext }
  return better(plain, boundFrom(run, setting, ofNext.rowTerm - valueOf(peak), ofNext.valueError, behind))
}

/** If the plans' rows were exact, F would be L − ⟨α, log(P / α^λ)⟩. */
function* certificate(run: Run, setting: Context, { beta, pushed, fit }: Bounded, lower: LowerBound) {
  const P = geometricMean(pushed, weightsOf(setting.plans))
  const value = fit.rowTerm - (yield* read(run, meanLog(beta, times(P, beta, -setting.damping))))
  return certificateFrom(run, setting, fit, lower, { value, error: fit.valueError + dampingError(run, setting) })
}

export const product: Objective = {
  isDebiased: false,
  entropyWeight: 0,
  movesD: true,
  hasCoarseCorrection: false,
  defaultTolerance: 1e-4,
  printedStep({ plans }, from) {
    const { a, Kta, alpha, b, d, lastD } = productStep(fieldArithmetic, plans)(from)
    return { a, pushed: Kta, alpha, b, d, lastD }
  },
  // Normalising does not change the shape of α. Without it the mass of α oscillates, with a period of six iterations.
  nextD: () => (_, alpha) => normalized(alpha),
  lowerBound,
  certificate,
  witness: () => ({}),
}
