// Lower bounds on F, in units of ε and without the constant that cancels in a gap. docs/method.md derives them.
import {
  apply,
  constant,
  excess,
  geometricMean,
  logSum,
  meanLog,
  over,
  plus,
  pow,
  scaled,
  times,
  type Field,
  type Fields,
  type Kernel,
  type Scalar,
} from '../../fields/algebra.js'
import { definitenessError } from '../../geometry/debiasable.js'
import { costError, usedCostSize } from '../../geometry/range.js'
import { extremes, integrate } from '../../measures/vectors.js'
import { read } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { pooled, weightsOf } from '../transport/plan.js'
import { towards } from '../transport/sinkhorn.js'
import { dampingError, softMaximum } from './damping.js'
import { timesDiagonal, type Candidate, type Setting } from './setting.js'

/** Each pass costs two products with K. More than three hardly tighten the bound. */
export const REPAIR_PASSES = 3
/** The share of the tolerance that the product bound spends on its trace of mass. */
const TRACE_SHARE = 0.3
/** With damping, a cell is repaired once its share of the soft maximum is this many times its mass. */
const OVERSHOOT = 2

/** A number below F at every measure. */
export interface LowerBound {
  readonly value: number
  /** What has been taken off it for rounding. */
  readonly noise: number
  /** If the setting keeps witnesses. */
  readonly witness?: Behind
}

/** The iterate behind a bound, and for `debiased` its e. */
type Behind = Pick<Candidate, 'a' | 'd' | 'fit'> & { readonly e?: Field }

export type Bounded = Pick<Candidate, 'a' | 'pushed' | 'beta' | 'd' | 'fit'>

export const NO_BOUND: LowerBound = { value: -Infinity, noise: 0 }

export const better = (x: LowerBound, y: LowerBound) => (y.value > x.value ? y : x)

function bound(run: Run, setting: Setting, value: number, error: number, { a, d, fit, e }: Behind): LowerBound {
  const noise = error + dampingError(run, setting)
  return { value: value - noise, noise, witness: setting.keepsWitness ? { a, d, fit, e } : undefined }
}

/** K x, and log ⟨x, K x⟩. Both bounds on F need those of d, and may share them. */
export interface Square {
  readonly smoothed: Field
  readonly logSquare: Scalar
}

export const squareOf = (K: Kernel, x: Field, smoothed = apply(K, x)): Square => ({
  smoothed,
  logSquare: logSum(times(x, smoothed)),
})

/** A cell whose P or K e is under e^−this times the greatest, and more with damping, has no effect on a bound. */
const LOG_REACH = 1500

/** The most by which rounding moves a term in K d or K e, whose logarithms reach this and cost/ε. */
export function ownError({ arithmetic }: Run, { geometry, costBounds, damping }: Setting, magnitude: number): number {
  const [, diagonal] = extremes(geometry.kind === 'matrix' ? geometry.matrix.map((row, j) => Math.abs(row[j])) : [0])
  const size = usedCostSize(
    geometry,
    costBounds,
    2 * (magnitude + diagonal / geometry.epsilon) + LOG_REACH * (1 + damping),
  )
  return (
    arithmetic.rounding(2 * magnitude + size, geometry) +
    (1.5 * costError(geometry, size * geometry.epsilon, arithmetic.precision)) / geometry.epsilon
  )
}

/** α with a trace of mass added everywhere. */
const padded = ({ tolerance }: Run, { damping }: Setting, alpha: Field): Field =>
  plus(constant(alpha.size, Math.log((TRACE_SHARE * tolerance) / Math.max(damping, 1) / alpha.size)), alpha)

/** e, with enough added to make K e ≥ P. */
function covering(setting: Setting, P: Field, e: Field, smoothed: Field, passes: number): Field {
  const { K } = setting
  const shortfall = excess(P, smoothed)
  if (passes === 0) return plus(e, timesDiagonal(setting, shortfall, -1))
  const raised = plus(e, over(pow(shortfall, 2), apply(K, shortfall)))
  return covering(setting, P, raised, apply(K, raised), passes - 1)
}

/**
 * L − log(‖e‖ · max P / K e) for an e near d. Any e gives a valid bound. With d itself, cells of almost no mass would
 * set the max. With damping the max is soft, and at the minimiser K d is P / α^λ.
 */
export function* debiasedBound(
  run: Run,
  setting: Setting,
  at: Bounded,
  passes = REPAIR_PASSES,
  own = squareOf(setting.K, at.d),
): Steps<LowerBound> {
  const [{ pushed, beta, d, fit }, { damping }] = [at, setting]
  const P = pooled(setting.plans, pushed)
  const logScale = fit.rowTerm - fit.dual - (yield* read(run, own.logSquare, own.smoothed))
  const goal = damping ? times(P, scaled(padded(run, setting, beta), Math.log(OVERSHOOT)), -damping) : P
  const e = covering(setting, goal, scaled(d, logScale), scaled(own.smoothed, logScale), passes)
  const ofE = squareOf(setting.K, e)
  const ratio = softMaximum(run, damping, over(P, ofE.smoothed))
  const [logSquare, ofRatio] = yield* read(run, [ofE.logSquare, ratio.scalars], setting.keepsWitness && e)
  const [norm, logRatio] = [logSquare / 2, ratio.valueOf(ofRatio)]
  const noise =
    fit.valueError + ownError(run, setting, Math.abs(norm) + Math.abs(logRatio)) + definitenessError(setting.geometry)
  return bound(run, setting, fit.rowTerm - (norm + logRatio), noise, { a: at.a, d, fit, e })
}

/**
 * L − log max P, or the same for other a_k: those that fit α with a trace of mass added everywhere. Cells of almost no
 * mass, which the solver has no reason to get right, would otherwise set max P. The trace costs its own mass at most.
 */
function* productBound(run: Run, setting: Setting, candidate: Bounded, passes: number): Steps<LowerBound> {
  const { plans, keepsWitness } = setting
  const { a, pushed, beta, fit } = candidate
  const weights = weightsOf(plans)
  const peakOf = (factors: Fields) => softMaximum(run, setting.damping, geometricMean(factors, weights))
  const { scalars: ofP, valueOf } = peakOf(pushed)
  const plain = bound(run, setting, fit.rowTerm - valueOf(yield* read(run, ofP)), fit.valueError, candidate)
  if (passes === 0) return plain
  const refit = towards(plans, padded(run, setting, beta))
  const { pulled, next } = refit.sweep(a, pushed)
  const ofRows = plans.map(({ masses }, k) => meanLog(masses, pulled[k]))
  const [peak, means] = yield* read(run, [peakOf(refit.sweep(next).pushed).scalars, ofRows], keepsWitness && next)
  const ofNext = { ...fit, rowTerm: -integrate(weights, means), valueError: 2 * fit.valueError }
  const behind = { a: next, d: candidate.d, fit: ofNext }
  return better(plain, bound(run, setting, ofNext.rowTerm - valueOf(peak), ofNext.valueError, behind))
}

/** By weak duality. */
export function* lowerBound(
  run: Run,
  setting: Setting,
  candidate: Bounded,
  passes = REPAIR_PASSES,
  own?: Square,
): Steps<LowerBound> {
  const { method } = setting
  if (method === 'ibp') return bound(run, setting, candidate.fit.dual, candidate.fit.valueError, candidate)
  if (method === 'product') return yield* productBound(run, setting, candidate, passes)
  return yield* debiasedBound(run, setting, candidate, passes, own)
}
