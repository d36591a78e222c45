// Bounds on the objective F, in units of ε and without the constant that cancels in a gap. docs/method.md derives them.
import type { Field } from '../../executors/workspace.js'
import { definitenessError } from '../../geometry/debiasable.js'
import { sumOver } from '../../measures/vectors.js'
import { marginalsOf, type Fit } from '../fit.js'
import { worstOf, type Accuracy, type Run, type Steps } from '../run.js'
import type { Sweep } from './sweep.js'

/** Each pass costs two products with K. More than three hardly tighten the bound. */
const REPAIR_PASSES = 3
/** The share of the tolerance that the product bound spends on its trace of mass. */
const TRACE_SHARE = 0.3

/** A number below F at every measure. */
export interface LowerBound {
  readonly value: number
  /** What has been taken off it for rounding. */
  readonly noise: number
  /** If the run keeps witnesses: log a_k on each input's occupied cells, and for `debiased` log e. */
  readonly witness?: { readonly logA: readonly Float64Array[]; readonly logE?: Float64Array }
}

export const NO_BOUND: LowerBound = { value: -Infinity, noise: 0 }

const better = (x: LowerBound, y: LowerBound) => (y.value > x.value ? y : x)

function* bound(run: Run, value: number, noise: number, rows: readonly Field[], e?: Field): Steps<LowerBound> {
  const counted = { value: value - noise, noise }
  if (!run.terms.keepsWitness) return counted
  const logA = []
  for (const a of rows) logA.push(yield* run.download(a))
  return { ...counted, witness: { logA, logE: e && (yield* run.download(e)) } }
}

/** log ‖x‖, where ‖x‖² = ⟨x, K x⟩. Leaves K x in `smoothed`. */
export function* logNorm(run: Run, sweep: Sweep, x: Field, smoothed: Field, spare: Field): Steps<number> {
  sweep.smooth(smoothed, x)
  run.workspace.multiply(spare, [
    [x, 1],
    [smoothed, 1],
  ])
  const [logSquare] = yield* run.read([run.workspace.logSum(spare)])
  return logSquare / 2
}

/**
 * L − log(‖e‖ · max P / K e) for an e near d. Any e gives a valid bound. With d itself, cells of almost no mass would
 * set the max, so e is d with enough added to make K e ≥ P.
 */
function* debiasedBound(run: Run, sweep: Sweep, fit: Fit, passes: number): Steps<LowerBound> {
  const { workspace } = run
  const { d, pooled } = sweep
  const logMass = fit.rowTerm - fit.dual
  const [e, shortfall, smoothed] = [sweep.newField(), sweep.newField(), sweep.newField()]
  const logScale = logMass - 2 * (yield* logNorm(run, sweep, d, smoothed, shortfall))
  workspace.multiply(e, [[d, 1]], logScale)
  workspace.multiply(smoothed, [[smoothed, 1]], logScale)
  for (let pass = 0; pass < passes; pass++) {
    workspace.excess(shortfall, pooled, smoothed)
    sweep.smooth(smoothed, shortfall)
    workspace.multiply(shortfall, [
      [shortfall, 2],
      [smoothed, -1],
    ])
    workspace.add(e, e, shortfall)
    sweep.smooth(smoothed, e)
  }
  workspace.excess(shortfall, pooled, smoothed)
  sweep.timesDiagonal(shortfall, -1)
  workspace.add(e, e, shortfall)
  const norm = yield* logNorm(run, sweep, e, smoothed, shortfall)
  workspace.multiply(shortfall, [
    [pooled, 1],
    [smoothed, -1],
  ])
  const [logRatio] = yield* run.read([workspace.logMax(shortfall)])
  const noise = fit.valueError + sweep.ownError(Math.abs(norm)) + definitenessError(sweep.problem.geometry)
  const lower = yield* bound(run, fit.rowTerm - (norm + logRatio), noise, sweep.rows, e)
  workspace.free(e, shortfall, smoothed)
  return lower
}

/**
 * The product bound for other a_k: those that fit α with a trace of mass added everywhere. Cells of almost no mass,
 * which the solver has no reason to get right, would otherwise set max P. The trace costs the bound its own mass at most.
 */
function* productBoundWithTrace(run: Run, sweep: Sweep, fit: Fit): Steps<LowerBound> {
  const { workspace } = run
  const [padded, pooled, columns] = [sweep.newField(), sweep.newField(), sweep.newField()]
  workspace.multiply(padded, [], Math.log((TRACE_SHARE * run.tolerance) / padded.size))
  workspace.add(padded, padded, sweep.target)
  const refitted = sweep.plans.map(({ masses }) => workspace.ones(masses.size))
  const meanLogSums = sweep.plans.map(({ kernel, masses, pushed, weight }, k) => {
    const rows = refitted[k]
    workspace.multiply(columns, [
      [padded, 1],
      [pushed, -1],
    ])
    workspace.apply([{ out: rows, kernel, x: columns }])
    const meanLogSum = workspace.meanLog(masses, rows)
    workspace.multiply(rows, [
      [masses, 1],
      [rows, -1],
    ])
    workspace.apply([{ out: columns, kernel, x: rows, transposed: true }])
    workspace.multiply(pooled, [
      [pooled, 1],
      [columns, weight],
    ])
    return meanLogSum
  })
  const [logMax, ...means] = yield* run.read([workspace.logMax(pooled), ...meanLogSums])
  const value = -logMax - sumOver(means.length, (k) => sweep.plans[k].weight * means[k])
  const lower = yield* bound(run, value, 2 * fit.valueError, refitted)
  workspace.free(padded, pooled, columns, ...refitted)
  return lower
}

/** By weak duality. `fit` must describe the sweep's current state. */
export function* lowerBound(run: Run, sweep: Sweep, fit: Fit, passes = REPAIR_PASSES): Steps<LowerBound> {
  switch (sweep.problem.method) {
    case 'ibp':
      return yield* bound(run, fit.dual, fit.valueError, sweep.rows)
    case 'product': {
      const [logMax] = yield* run.read([run.workspace.logMax(sweep.pooled)])
      const plain = yield* bound(run, fit.rowTerm - logMax, fit.valueError, sweep.rows)
      return passes > 0 ? better(plain, yield* productBoundWithTrace(run, sweep, fit)) : plain
    }
    case 'debiased':
      return yield* debiasedBound(run, sweep, fit, passes)
  }
}

/** What F at the sweep's α would be if the plans' rows were exact, and the most by which rounding moves that. */
export function* estimate(run: Run, sweep: Sweep, fit: Fit): Steps<readonly [value: number, error: number]> {
  const { workspace } = run
  switch (sweep.problem.method) {
    case 'ibp':
      return [fit.dual, fit.valueError]
    case 'product':
      return [fit.rowTerm - (yield* run.read([workspace.meanLog(sweep.target, sweep.pooled)]))[0], fit.valueError]
    case 'debiased': {
      const smoothed = sweep.newField()
      const norm = yield* logNorm(run, sweep, sweep.d, smoothed, smoothed)
      workspace.free(smoothed)
      return [fit.dual + norm, fit.valueError + sweep.ownError(Math.abs(norm))]
    }
  }
}

/** What is proved of a sweep's α. F(α) − least F is at most ε (`open` + `fit.slack` + `noise`). */
export interface Certificate {
  readonly fit: Fit
  readonly lower: LowerBound
  /** The part that only a better d can close. */
  readonly open: number
  /** The part that rounding may hide, or may have made up. */
  readonly noise: number
}

export const gapOf = ({ open, fit, noise }: Omit<Certificate, 'lower'>): number => open + fit.slack + noise

/** A tolerance bounds both the gap and the marginals. */
export function accuracyOf(certificate: Omit<Certificate, 'lower'>): Accuracy {
  const { fit, noise } = certificate
  const counted = fit.isWild ? { noise: 0 } : { noise, floor: noise - fit.measuredNoise }
  return worstOf([{ reached: gapOf(certificate), ...counted }, marginalsOf(fit)])
}

/** What `open` and the slack may come to, once the noise has had its share of the tolerance. */
export const allowanceOf = (run: Run, certificate: Certificate): number =>
  Math.max(run.stopsAt(accuracyOf(certificate)) - certificate.noise, run.tolerance / 16)

/**
 * For IBP the two bounds are one number, so its rounding cancels. What is left is that of the costs and of α = P / ΣP.
 * Where no plan has a choice, α is the minimiser but for an error in log P, and F is strongly convex in that.
 */
export function ibpNoise({ plans }: Sweep, { noise, valueError }: Fit): number {
  const costErrors = sumOver(plans.length, (k) => (plans[k].weight * plans[k].costError) / plans[k].geometry.epsilon)
  return Math.min(2 * valueError, 2 * valueError ** 2) + (noise > 0 ? noise + 2 * costErrors : 0)
}

/** From a lower bound that is at hand. */
export function* certificateWith(run: Run, sweep: Sweep, fit: Fit, lower: LowerBound): Steps<Certificate> {
  if (sweep.problem.method === 'ibp') return { fit, lower, open: 0, noise: ibpNoise(sweep, fit) }
  const [value, error] = yield* estimate(run, sweep, fit)
  const [difference, rounding] = [value - (lower.value + lower.noise), error + lower.noise]
  // A difference within the rounding is no reason to sweep on.
  const unresolved = Math.min(Math.max(difference, 0), rounding)
  return { fit, lower, open: difference - unresolved, noise: fit.noise + rounding + unresolved }
}

/** The same α against another lower bound, which holds on more cells. */
export function withLowerBound(certificate: Certificate, lower: LowerBound): Certificate {
  const moreNoise = lower.noise - certificate.lower.noise
  const open = certificate.open + (certificate.lower.value - lower.value) - 2 * moreNoise
  return { fit: certificate.fit, lower, open, noise: certificate.noise + 2 * moreNoise }
}

/** `known` is a lower bound from an earlier iterate, which still holds. */
export function* certificateOf(run: Run, sweep: Sweep, fit: Fit, known = NO_BOUND): Steps<Certificate> {
  // While the plans are this loose no bound can end the solve, so a cheap one will do.
  const isEarly = fit.marginalError ** 2 > 0.1 * run.tolerance && fit.marginalError > fit.rounding && !run.stopped
  const lower = better(known, yield* lowerBound(run, sweep, fit, isEarly ? 0 : REPAIR_PASSES))
  return yield* certificateWith(run, sweep, fit, lower)
}

/** A stop test costs a sweep or two, so tests thin out, at the price of running on for a tenth longer at most. */
export const stepsToNextTest = (steps: number, least = 10): number => Math.max(least, Math.ceil(steps / 10))
