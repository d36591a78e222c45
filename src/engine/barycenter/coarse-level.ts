// The coarse-grid problem of a barycenter, and the transfers of d between the two grids.
import {
  apply,
  extrapolate,
  normalized,
  ones,
  over,
  sqrt,
  times,
  transpose,
  type Field,
  type Kernel,
} from '../../fields/algebra.js'
import { COARSE_STEP, coarserSides, type Coarser } from '../../geometry/coarser.js'
import { geometryOf } from '../../geometry/geometry-of.js'
import { sizeOf } from '../../measures/support.js'
import { smoothing } from '../accelerations/transfer.js'
import { coarsePlanOf, type CoarsePlan } from '../accelerations/two-grids.js'
import { objectiveOf } from '../objectives/objectives.js'
import { inTurn, scoped, store } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { rescaledKernel } from './debiasing-kernel.js'
import type { Problem } from './problem.js'
import { atFixedD, settingOf, type Setting } from './setting.js'
import type { Guess } from './solution.js'

/**
 * In units of √ε. A finer step costs cells. A coarser one raises F at a spiky minimiser by the square of the step, and
 * leaves a visible pattern in a smooth minimiser.
 */
const [FINE_STEP, MIDDLE_STEP] = [0.16, 0.31]
/** A finer step is taken if it still has this many times fewer cells. */
const AFFORDABLE_REDUCTION = 16

export interface Coarsening {
  readonly rows: readonly Coarser[]
  readonly columns: Coarser
}

const isSpiky = (problem: Problem) => objectiveOf(problem).isDebiased && problem.damping < 0.01

function coarseningAt({ inputs }: Problem, step: number): Coarsening | undefined {
  const sides = inputs.map(({ geometry }) => coarserSides(geometry, step))
  if (!sides.every((each) => each !== undefined) || sides[0][1].fine.kind !== 'grid') return undefined
  return { rows: sides.map(([rows]) => rows), columns: sides[0][1] }
}

/** The coarser grids of each input and of the barycenter, if they save enough cells. */
export function coarsen(problem: Problem): Coarsening | undefined {
  const usual = coarseningAt(problem, COARSE_STEP)
  if (!usual || !objectiveOf(problem).isDebiased) return usual
  const isAffordable = ({ columns: { fine, grid } }: Coarsening) => sizeOf(fine) >= AFFORDABLE_REDUCTION * sizeOf(grid)
  const steps = isSpiky(problem) ? [FINE_STEP, MIDDLE_STEP] : [MIDDLE_STEP]
  return steps.map((step) => coarseningAt(problem, step)).find((finer) => finer && isAffordable(finer)) ?? usual
}

export interface Level {
  readonly coarsePlans: readonly CoarsePlan[]
  /** Its masses are in its plans alone. */
  readonly coarse: Setting
  /** From the coarse cells to the fine ones. */
  readonly S: Kernel
  /** Sᵀ1 */
  readonly counts: Field
}

export function* levelUnder(run: Run, fine: Setting, { rows, columns }: Coarsening): Steps<Level> {
  const [{ grid }, { epsilon }] = [columns, fine.geometry]
  const coarsePlans = yield* inTurn(fine.plans, (plan, k) =>
    coarsePlanOf(run, plan, rows[k], { grid, cells: undefined, epsilon }),
  )
  const geometry = geometryOf(grid, grid, fine.cost, epsilon)
  const coarse = {
    ...settingOf(run, { ...fine, geometry, inputs: [] }),
    plans: coarsePlans.map((coarsePlan) => coarsePlan.coarse),
  }
  const S = smoothing(columns, undefined, isSpiky(fine))
  return { coarsePlans, coarse, S, counts: yield* scoped(run, () => apply(transpose(S), ones(S.rows))) }
}

/**
 * Each coarse cell's d, shared out smoothly: F cannot see the edges of blocks, so no sweep would ever remove them. The
 * shares lean uphill by the root of d, which undoes their blur to second order.
 */
export function refinedD({ S, counts }: Level, d: Field): Field {
  const cover = apply(S, ones(S.columns))
  const leaning = over(sqrt(over(apply(S, over(d, counts)), cover)), cover)
  return times(leaning, apply(S, over(d, apply(transpose(S), leaning))))
}

/** α / (d ⊙ K d), up to a constant. At the minimiser it is 1 wherever α has mass. */
const residualOf = (alpha: Field, d: Field, smoothed: Field) => over(alpha, normalized(times(d, smoothed)))

/** The fine residual of d, averaged over each coarse cell. */
export const restrictedResidual = ({ S, counts }: Level, alpha: Field, d: Field, smoothed: Field): Field =>
  over(apply(transpose(S), residualOf(alpha, d, smoothed)), counts)

/**
 * A solution of the coarse problem in which K is diag(τ) K diag(τ). This is the τ-correction of a multigrid method, and
 * the d that it stands for is τ ⊙ d.
 */
export interface CoarseSolution extends Guess {
  readonly tau: Field
}

/** The same solution, with the τ at which its residual equals that of the fine solution. */
export function withNextTau(
  run: Run,
  { coarse }: Level,
  { a, d, tau }: CoarseSolution,
  residual: Field,
): CoarseSolution {
  const plain = times(d, tau)
  const own = residualOf(atFixedD(coarse, d).sweep(a).beta, plain, apply(coarse.K, plain))
  // By a factor of e at most: far from all mass the two residuals need not agree at all.
  const next = extrapolate(tau, times(tau, over(residual, own), 1 + coarse.damping), 1, 1)
  return store(run, { a, d: over(plain, next), tau: next })
}

export function correctedBy(coarse: Setting, tau: Field): Setting {
  const debiasing = rescaledKernel(coarse.debiasing, tau)
  return { ...coarse, debiasing, nextD: coarse.objective.nextD(debiasing) }
}
