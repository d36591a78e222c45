// F(α) = Σ w_k S_ε(α_k, α), plus any damping. P is the weighted geometric mean of the Kᵀa_k, and L is `fit.rowTerm`.
import { excess, over, plus, pow, scaled, sqrt, times, type Field, type Scalar } from '../../fields/algebra.js'

import { fieldArithmetic } from '../../fields/arithmetic.js'
import type { Geometry } from '../../geometry/geometry.js'
import { costError, costSize, usedCostSize } from '../../geometry/range.js'
import { extremes } from '../../measures/vectors.js'
import { debiasedStep } from '../../solvers/debiased.js'
import { certificateFrom } from '../barycenter/certificate.js'
import { dampingError, softMaximum } from '../barycenter/damping.js'
import { squareOf, type DebiasingKernel } from '../barycenter/debiasing-kernel.js'
import { boundFrom, padded, type Bounded, type LowerBound } from '../barycenter/lower-bound.js'
import { read } from '../run/loop.js'
import { asLogs } from '../run/proofs.js'
import type { Run, Steps } from '../run/run.js'
import { pooled } from '../transport/plan.js'
import type { Context } from './context.js'
import type { Objective } from './objective.js'

/** With damping, e is raised in a cell once its share of the soft maximum is this many times its mass. */
const OVERSHOOT = 2
/** A cell whose P or K e is under e^−this times the greatest, and more with damping, has no effect on a bound. */
const LOG_REACH = 1500

/** The most by which round-off moves a term in K d or K e, whose logarithms reach `magnitude` and cost/ε. */
function ownError({ arithmetic }: Run, { geometry, costBounds, damping }: Context, magnitude: number): number {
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

/** e, with enough added to make K e ≥ P. `smoothed` is K e. */
function covering(K: DebiasingKernel, P: Field, e: Field, smoothed: Field, passes: number): Field {
  const shortfall = excess(P, smoothed)
  if (passes === 0) return plus(e, K.timesDiagonal(shortfall, -1))
  const raised = plus(e, over(pow(shortfall, 2), K.apply(shortfall)))
  return covering(K, P, raised, K.apply(raised), passes - 1)
}

/**
 * L − log(‖e‖ · max P / K e) for an e near d. Any e gives a valid bound. With d itself, cells of almost no mass would
 * set the maximum. With damping the maximum is soft, and at the minimiser K d is P / α^λ.
 */
function* lowerBound(
  run: Run,
  setting: Context,
  at: Bounded,
  passes: number,
  own = squareOf(setting.debiasing, at.d),
): Steps<LowerBound> {
  const [{ pushed, beta, d, fit }, { damping, debiasing }] = [at, setting]
  const P = pooled(setting.plans, pushed)
  const logScale = fit.rowTerm - fit.dual - (yield* read(run, own.logSquare, own.smoothed))
  const goal = damping ? times(P, scaled(padded(run, setting, beta), Math.log(OVERSHOOT)), -damping) : P
  const e = covering(debiasing, goal, scaled(d, logScale), scaled(own.smoothed, logScale), passes)
  const ofE = squareOf(debiasing, e)
  const ratio = softMaximum(run, damping, over(P, ofE.smoothed))
  const [logSquare, ofRatio] = yield* read(run, [ofE.logSquare, ratio.scalars], setting.keepsWitness && e)
  const [norm, logRatio] = [logSquare / 2, ratio.valueOf(ofRatio)]
  const roundOff =
    fit.valueError + ownError(run, setting, Math.abs(norm) + Math.abs(logRatio)) + setting.definitenessError
  return boundFrom(run, setting, fit.rowTerm - (norm + logRatio), roundOff, { a: at.a, d, fit, e })
}

/** If the plans' rows were exact, F would be at most their dual objective plus log ‖d‖, where ‖d‖² = ⟨d, K d⟩. */
function* certificate(run: Run, setting: Context, { d, fit }: Bounded, lower: LowerBound, logSquare?: Scalar) {
  const norm = (yield* read(run, logSquare ?? squareOf(setting.debiasing, d).logSquare)) / 2
  const error = fit.valueError + dampingError(run, setting) + ownError(run, setting, Math.abs(norm))
  return certificateFrom(run, setting, fit, lower, { value: fit.dual + norm, error })
}

/** K e must cover P in cells that only forbidden moves lead to, so e gets a trace there that is too small to affect a bound. */
function positive(geometry: Geometry, logE: Float64Array): Float64Array {
  if (geometry.kind !== 'matrix') return logE
  const floor = extremes(logE)[1] - 1000 - (2 * costSize(geometry)) / geometry.epsilon
  return logE.map((log) => Math.max(log, floor))
}

export const debiased: Objective = {
  isDebiased: true,
  entropyWeight: 0,
  movesD: true,
  hasCoarseCorrection: true,
  defaultTolerance: 1e-4,
  printedStep({ plans, K }, from) {
    const { a, Kta, alpha, b, d } = debiasedStep(fieldArithmetic, plans, K)(from)
    return { a, pushed: Kta, alpha, b, d, lastD: from.d }
  },
  nextD: (K) => (d, alpha) => sqrt(over(times(d, alpha), K.apply(d))),
  lowerBound,
  certificate,
  witness: (geometry, { logD, logE }) => ({
    logD: logD && asLogs(logD),
    logE: logE && asLogs(positive(geometry, logE)),
  }),
}
