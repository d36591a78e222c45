// Lower bounds on F, in units of ε and without the constant that cancels in a gap. docs/method.md derives them.
import {
  apply,
  constant,
  excess,
  geometricMean,
  logMax,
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
import { costError } from '../../geometry/range.js'
import { integrate } from '../../measures/vectors.js'
import { read } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { weightsOf } from '../transport/plan.js'
import { towards } from '../transport/sinkhorn.js'
import { timesDiagonal, type Candidate, type Setting } from './setting.js'

/** Each pass costs two products with K. More than three hardly tighten the bound. */
export const REPAIR_PASSES = 3
/** The share of the tolerance that the product bound spends on its trace of mass. */
const TRACE_SHARE = 0.3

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

export const NO_BOUND: LowerBound = { value: -Infinity, noise: 0 }

export const better = (x: LowerBound, y: LowerBound) => (y.value > x.value ? y : x)

const bound = ({ keepsWitness }: Setting, value: number, noise: number, { a, d, fit, e }: Behind): LowerBound => ({
  value: value - noise,
  noise,
  witness: keepsWitness ? { a, d, fit, e } : undefined,
})

/** K x, and log ⟨x, K x⟩. Both bounds on F need those of d, and may share them. */
export interface Square {
  readonly smoothed: Field
  readonly logSquare: Scalar
}

export function squareOf(K: Kernel, x: Field): Square {
  const smoothed = apply(K, x)
  return { smoothed, logSquare: logSum(times(x, smoothed)) }
}

/** The most by which rounding moves a term in K d or K e, whose logarithms reach this and cost/ε. */
export function ownError({ arithmetic }: Run, { geometry, costBounds }: Setting, magnitude: number): number {
  const size = Math.max(-costBounds[0], costBounds[1])
  return (
    arithmetic.rounding(2 * magnitude + size / geometry.epsilon, geometry) +
    (1.5 * costError(geometry, size, arithmetic.precision)) / geometry.epsilon
  )
}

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
 * set the max.
 */
export function* debiasedBound(
  run: Run,
  setting: Setting,
  at: Pick<Candidate, 'a' | 'pushed' | 'd' | 'fit'>,
  passes = REPAIR_PASSES,
  own = squareOf(setting.K, at.d),
): Steps<LowerBound> {
  const { pushed, d, fit } = at
  const P = geometricMean(pushed, weightsOf(setting.plans))
  const logScale = fit.rowTerm - fit.dual - (yield* read(run, own.logSquare, own.smoothed))
  const e = covering(setting, P, scaled(d, logScale), scaled(own.smoothed, logScale), passes)
  const ofE = squareOf(setting.K, e)
  const scalars = [ofE.logSquare, logMax(over(P, ofE.smoothed))]
  const [logSquare, logRatio] = yield* read(run, scalars, setting.keepsWitness && e)
  const norm = logSquare / 2
  const noise = fit.valueError + ownError(run, setting, Math.abs(norm)) + definitenessError(setting.geometry)
  return bound(setting, fit.rowTerm - (norm + logRatio), noise, { a: at.a, d, fit, e })
}

/**
 * L − log max P, or the same for other a_k: those that fit α with a trace of mass added everywhere. Cells of almost no
 * mass, which the solver has no reason to get right, would otherwise set max P. The trace costs its own mass at most.
 */
function* productBound(run: Run, setting: Setting, candidate: Candidate, passes: number): Steps<LowerBound> {
  const { plans, keepsWitness } = setting
  const { a, pushed, beta, fit } = candidate
  const weights = weightsOf(plans)
  const logMaxOfP = (factors: Fields) => logMax(geometricMean(factors, weights))
  const plain = bound(setting, fit.rowTerm - (yield* read(run, logMaxOfP(pushed))), fit.valueError, candidate)
  if (passes === 0) return plain
  const padded = plus(constant(beta.size, Math.log((TRACE_SHARE * run.tolerance) / beta.size)), beta)
  const refit = towards(plans, padded)
  const { pulled, next } = refit.sweep(a, pushed)
  const scalars = [logMaxOfP(refit.sweep(next).pushed), ...plans.map(({ masses }, k) => meanLog(masses, pulled[k]))]
  const [logPeak, ...means] = yield* read(run, scalars, keepsWitness && next)
  const value = -logPeak - integrate(weights, means)
  return better(plain, bound(setting, value, 2 * fit.valueError, { a: next, d: candidate.d, fit }))
}

/** By weak duality. */
export function* lowerBound(
  run: Run,
  setting: Setting,
  candidate: Candidate,
  passes = REPAIR_PASSES,
  own?: Square,
): Steps<LowerBound> {
  const { method } = setting
  if (method === 'ibp') return bound(setting, candidate.fit.dual, candidate.fit.valueError, candidate)
  if (method === 'product') return yield* productBound(run, setting, candidate, passes)
  return yield* debiasedBound(run, setting, candidate, passes, own)
}
