// Bounds on the objective F, in units of ε and without the constant that cancels in a gap. docs/method.md derives them.
import type { Field } from '../../executors/workspace.js'
import { sumOver, tabulate } from '../../measures/vectors.js'
import type { Fit } from '../fit.js'
import type { Run, Steps } from '../run.js'
import type { Sweep } from './sweep.js'

/** Each pass costs two products with K. More than three hardly tighten the bound. */
const REPAIR_PASSES = 3
/** The share of the tolerance that the product bound spends on its trace of mass. */
const TRACE_SHARE = 0.3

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

/** Divides by K's diagonal, which is 1 for every cost but a matrix. */
function divideByDiagonal({ workspace, problem: { geometry } }: Sweep, x: Field): void {
  if (geometry.kind !== 'matrix') return
  const diagonal = workspace.upload(tabulate(x.size, (i) => -geometry.matrix[i][i] / geometry.epsilon))
  workspace.multiply(x, [
    [x, 1],
    [diagonal, -1],
  ])
  workspace.free(diagonal)
}

/**
 * log(‖e‖ · max P / K e) for an e near d. Any e gives a valid bound. With d itself, cells of almost no mass would set
 * the max, so e is d with enough added to make K e ≥ P.
 */
function* logCover(run: Run, sweep: Sweep, logMass: number, passes: number): Steps<number> {
  const { workspace } = run
  const { d, pooled } = sweep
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
  divideByDiagonal(sweep, shortfall)
  workspace.add(e, e, shortfall)
  const norm = yield* logNorm(run, sweep, e, smoothed, shortfall)
  workspace.multiply(shortfall, [
    [pooled, 1],
    [smoothed, -1],
  ])
  const [logRatio] = yield* run.read([workspace.logMax(shortfall)])
  workspace.free(e, shortfall, smoothed)
  return norm + logRatio
}

/**
 * The product bound for other a_k: those that fit α with a trace of mass added everywhere. Cells of almost no mass,
 * which the solver has no reason to get right, would otherwise set max P. The trace costs the bound its own mass at most.
 */
function* productBoundWithTrace(run: Run, sweep: Sweep): Steps<number> {
  const { workspace } = run
  const [padded, pooled, columns] = [sweep.newField(), sweep.newField(), sweep.newField()]
  workspace.multiply(padded, [], Math.log((TRACE_SHARE * run.tolerance) / padded.size))
  workspace.add(padded, padded, sweep.target)
  const meanLogSums = sweep.plans.map(({ kernel, masses, pushed, weight }) => {
    const rows = workspace.ones(masses.size)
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
    workspace.free(rows)
    return meanLogSum
  })
  const [logMax, ...means] = yield* run.read([workspace.logMax(pooled), ...meanLogSums])
  workspace.free(padded, pooled, columns)
  return -logMax - sumOver(means.length, (k) => sweep.plans[k].weight * means[k])
}

/** A number below F at every measure, by weak duality. `fit` must describe the sweep's current state. */
export function* lowerBound(run: Run, sweep: Sweep, fit: Fit, passes = REPAIR_PASSES): Steps<number> {
  switch (sweep.problem.method) {
    case 'ibp':
      return fit.dual
    case 'product': {
      const [logMax] = yield* run.read([run.workspace.logMax(sweep.pooled)])
      return Math.max(fit.rowTerm - logMax, passes > 0 ? yield* productBoundWithTrace(run, sweep) : -Infinity)
    }
    case 'debiased':
      return fit.rowTerm - (yield* logCover(run, sweep, fit.rowTerm - fit.dual, passes))
  }
}

/** What F at the sweep's α would be if the plans' rows were exact. It lies at most `fit.slack` above this. */
export function* estimate(run: Run, sweep: Sweep, fit: Fit): Steps<number> {
  const { workspace } = run
  switch (sweep.problem.method) {
    case 'ibp':
      return fit.dual
    case 'product':
      return fit.rowTerm - (yield* run.read([workspace.meanLog(sweep.target, sweep.pooled)]))[0]
    case 'debiased': {
      const smoothed = sweep.newField()
      const norm = yield* logNorm(run, sweep, sweep.d, smoothed, smoothed)
      workspace.free(smoothed)
      return fit.dual + norm
    }
  }
}

/** What is proved of a sweep's α. */
export interface Certificate {
  readonly fit: Fit
  readonly lower: number
  /** F(α) − least F is at most this, times ε. */
  readonly gap: number
}

/** The part of the gap that exact plans would leave: the part that only a better d can close. */
export const openGap = ({ gap, fit }: Certificate): number => gap - fit.slack

export const reachedBy = ({ gap, fit }: Certificate): number => Math.max(gap, fit.marginalError)

/** `known` is a lower bound from an earlier iterate, which still holds. */
export function* certificateOf(run: Run, sweep: Sweep, fit: Fit, known = -Infinity): Steps<Certificate> {
  // While the plans are this loose no bound can end the solve, so a cheap one will do.
  const isEarly = fit.marginalError ** 2 > 0.1 * run.tolerance && !run.stopped
  const lower = Math.max(known, yield* lowerBound(run, sweep, fit, isEarly ? 0 : REPAIR_PASSES))
  return { fit, lower, gap: (yield* estimate(run, sweep, fit)) - lower + fit.slack }
}

/** A stop test costs a sweep or two, so tests thin out, at the price of running on for a tenth longer at most. */
export const stepsToNextTest = (steps: number, least = 10): number => Math.max(least, Math.ceil(steps / 10))
