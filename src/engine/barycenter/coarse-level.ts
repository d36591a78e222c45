// A barycenter problem's twin on a coarser grid, and the ways between their d.
import {
  apply,
  extrapolate,
  fromLogs,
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
import { downloadAll, inTurn, scoped, store } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { rulesForD } from './algorithm-1.js'
import type { Problem } from './problem.js'
import { atFixedD, settingOf, type Setting } from './setting.js'
import type { Guess } from './solution.js'

/** A coarse grid misses a spiky minimiser's F by the square of its step, and shows in a smooth one if it is too coarse. */
const [FINE_STEP, MIDDLE_STEP] = [0.16, 0.31]
/** A finer step is taken if it still has this many times fewer cells. */
const AFFORDABLE_REDUCTION = 16

export interface Coarsening {
  readonly rows: readonly Coarser[]
  readonly columns: Coarser
}

const isSpiky = ({ method, damping }: Problem) => method === 'debiased' && damping < 0.01

function coarseningAt({ inputs }: Problem, step: number): Coarsening | undefined {
  const sides = inputs.map(({ geometry }) => coarserSides(geometry, step))
  if (!sides.every((each) => each !== undefined) || sides[0][1].fine.kind !== 'grid') return undefined
  return { rows: sides.map(([rows]) => rows), columns: sides[0][1] }
}

/** The coarser grids of each input and of the barycenter, if the detour is worth it. */
export function coarsen(problem: Problem): Coarsening | undefined {
  const usual = problem.unbalance ? undefined : coarseningAt(problem, COARSE_STEP)
  if (!usual || problem.method !== 'debiased') return usual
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

/** α / (d ⊙ K d), up to a constant, which is 1 at the minimiser wherever that has mass. */
const missOf = (alpha: Field, d: Field, smoothed: Field) => over(alpha, normalized(times(d, smoothed)))

/** The fine miss, on the coarse cells. */
export const coarseMiss = ({ S, counts }: Level, alpha: Field, d: Field, smoothed: Field): Field =>
  over(apply(transpose(S), missOf(alpha, d, smoothed)), counts)

/** A solution of the coarse problem in which K is t K t. The d that it stands for is t ⊙ d. */
export interface Tilted extends Guess {
  readonly tilt: Field
}

/** The same solution, with the tilt at which it misses just as the fine one does. */
export function retilted(run: Run, { coarse }: Level, { a, d, tilt }: Tilted, miss: Field): Tilted {
  const plain = times(d, tilt)
  const own = missOf(atFixedD(coarse, d).sweep(a).beta, plain, apply(coarse.K, plain))
  // By a factor of e at most: far from all mass the two misses need not agree at all.
  const next = extrapolate(tilt, times(tilt, over(miss, own), 1 + coarse.damping), 1, 1)
  return store(run, { a, d: over(plain, next), tilt: next })
}

export function tiltedBy(coarse: Setting, tilt: Field): Setting {
  const K = { ...coarse.K, tilt }
  return { ...coarse, K, nextD: rulesForD(K)[coarse.method] }
}

/** The coarse solve leaves its fields in the gaps of fine ones, which then no longer fit there. A copy is placed afresh. */
export function* copied(run: Run, { a, d, tilt }: Tilted): Steps<Tilted> {
  const [ownD, ownTilt, ...ownA] = (yield* downloadAll(run, [d, tilt, ...a])).map(fromLogs)
  return { a: ownA, d: ownD, tilt: ownTilt }
}
