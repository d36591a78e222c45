// Lower bounds on F, in units of ε and without the constant that cancels in a gap. docs/method.md derives them.
import type { Field } from '../../executors/workspace.js'
import { definitenessError } from '../../geometry/debiasable.js'
import { sumOver } from '../../measures/vectors.js'
import type { Fit } from '../fit.js'
import type { Run, Steps } from '../run/run.js'
import type { Sweep } from './sweep.js'

/** Each pass costs two products with K. More than three hardly tighten the bound. */
export const REPAIR_PASSES = 3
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

export const better = (x: LowerBound, y: LowerBound) => (y.value > x.value ? y : x)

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
