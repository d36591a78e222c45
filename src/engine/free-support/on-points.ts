// The debiased barycenter among measures on given points.
import { fromLogs, kernel, scaled, type Fields } from '../../fields/algebra.js'
import { tabulate } from '../../measures/vectors.js'
import { coolDown } from '../accelerations/epsilon-scaling.js'
import { accelerated } from '../barycenter/accelerated.js'
import { lowerBound } from '../barycenter/bounds.js'
import { accuracyOf, withLowerBound, type Certificate } from '../barycenter/certificate.js'
import { debiasingKernel, squareOf } from '../barycenter/debiasing-kernel.js'
import type { LowerBound } from '../barycenter/lower-bound.js'
import type { Problem } from '../barycenter/problem.js'
import { candidateAt, atFixedD, settingOf, type Setting } from '../barycenter/setting.js'
import type { Guess } from '../barycenter/solution.js'
import { download, downloadMasses, read, scoped, store } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { allButLightest, type Position } from './points.js'

/** The last solves are this much finer than the tolerance. */
export const FINAL_SHARE = 0.3
/** A solve on fixed points that is slower than this gains less than moving the points would. */
export const INNER_SWEEPS = 5000
/** At the end the lightest points go, with one of these shares of the tolerance in all: the first that keeps the bound. */
const PRUNED_SHARES = [0.03, 1e-3, 1e-6]

/** The problem with these points for its support. */
export type On = (points: readonly Position[]) => Problem

export interface Weighed {
  readonly points: readonly Position[]
  readonly logD: readonly number[]
  /** None if the plans are to start cold. */
  readonly a?: Fields
}

export interface Found {
  readonly points: readonly Position[]
  readonly masses: Float64Array
  /** Among measures on the points that were searched. */
  readonly certificate: Certificate
}

/** Its lower bound comes with the iterate behind it. If it `isRough`, loose marginals are not priced: the gap proves nothing. */
export function* solvedOn(run: Run, on: On, { points, logD, a }: Weighed, tolerance: number, isRough = false) {
  const whole = settingOf(run, on(points))
  const plans = isRough ? whole.plans.map((plan) => ({ ...plan, spread: 0 })) : whole.plans
  const [setting, d] = [{ ...whole, plans, keepsWitness: true }, fromLogs(Float64Array.from(logD))]
  const start = { a: a ?? (yield* coolDown(run, atFixedD(setting, d))), d }
  const solution = yield* accelerated(run.detour(tolerance, INNER_SWEEPS), setting, start)
  return { setting, solution, masses: yield* downloadMasses(run, solution.alpha) }
}

/** Scaled so that ⟨d, P⟩ = ⟨d, K d⟩ = 1, which changes no plan. */
export function* rescaled(run: Run, setting: Setting, { a, d }: Guess): Steps<Guess> {
  const scalars = [squareOf(setting.debiasing, d).logSquare, atFixedD(setting, d).sweep(a).columnTerm]
  const [logSquare, logMass] = yield* read(run, scalars)
  return store(run, { a: a.map((each) => scaled(each, logSquare / 2 - logMass)), d: scaled(d, -logSquare / 2) })
}

/** A lower bound for measures on any of these points. Those past the end of `logD` have no mass yet. */
export const boundOn = (run: Run, on: On, { points, logD, a }: Required<Weighed>): Steps<LowerBound> =>
  scoped(run, function* () {
    const whole = settingOf(run, on(points))
    const plans = whole.plans.map((plan) => ({ ...plan, K: kernel(plan.geometry, plan.rows, plan.columns, true) }))
    const K = kernel(whole.geometry, undefined, undefined, true)
    const setting = { ...whole, plans, K, debiasing: debiasingKernel(K, whole.geometry, true) }
    const d = fromLogs(tabulate(points.length, (j) => logD[j] ?? -Infinity))
    return yield* lowerBound(run, setting, yield* candidateAt(run, setting, { a, d }))
  })

/**
 * The result, solved for closely and held against the lower bound that was found. Light points pin the potentials down,
 * and so serve that bound, but the result does without them if it can.
 */
export function* finished(run: Run, on: On, found: Found, { a, d }: Guess, isProved: boolean): Steps<Found> {
  const logD = yield* download(run, d)
  function* without(share: number): Steps<Found> {
    const kept = allButLightest(found.masses, share * run.tolerance)
    const left = { points: kept.map((j) => found.points[j]), logD: kept.map((j) => logD[j]), a }
    const { solution, masses } = yield* solvedOn(run, on, left, FINAL_SHARE * run.tolerance)
    return { points: left.points, masses, certificate: withLowerBound(solution.certificate, found.certificate.lower) }
  }
  for (const share of isProved && !run.stopped ? PRUNED_SHARES : []) {
    const pruned = yield* scoped(run, () => without(share))
    if (run.isDone(accuracyOf(pruned.certificate))) return pruned
  }
  return isProved ? found : yield* without(0)
}
