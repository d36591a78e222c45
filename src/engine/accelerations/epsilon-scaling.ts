import { kernel, over, scaled, times, type Fields } from '../../fields/algebra.js'
import type { Geometry } from '../../geometry/geometry.js'
import { rangeOfAllowedMoves } from '../../geometry/range.js'
import { done, loop, type Eventually } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Assessed, Fit } from '../transport/fit.js'
import { rangeOf, type Iteration } from '../transport/plan.js'
import { ascend, withinOrAfter } from './ascent.js'
import type { History } from './history.js'
import type { Ascent } from './method.js'

/** Sinkhorn needs no help while (max C − min C) / ε is below this. */
const EASY_RATIO = 100
const STAGE_FACTOR = 4
const STAGE_SWEEPS = 1000
const TRIAL_SWEEPS = 100
const TRIAL_ERROR = 1e-3
/** Sweeps with no progress after which the plans are heated again. */
const STALL_SWEEPS = 200

/** The iteration at `factor` times its ε. Plans that shared a geometry still do. */
function heated(iteration: Iteration, factor: number): Iteration {
  const { plans } = iteration
  const warm = new Map(plans.map(({ geometry }) => [geometry, { ...geometry, epsilon: geometry.epsilon * factor }]))
  return iteration.on(
    plans.map((plan) => {
      const geometry = warm.get(plan.geometry) as Geometry
      return { ...plan, geometry, K: kernel(geometry, plan.rows, plan.columns) }
    }),
  )
}

/** The scalings with the same potentials at ε / ratio. Their constants go, or each stage would multiply them. */
const samePotentials = ({ plans }: Iteration, { a, fit }: Assessed, ratio: number): Fields =>
  plans.map(({ masses }, k) => times(masses, scaled(over(a[k], masses), -fit.rowTerms[k]), ratio))

/** From potentials of 0, or from those of `stalled`. */
function coolFrom(run: Run, iteration: Iteration, range: number, stalled?: Ascent): Steps<Fields> {
  const { plans } = iteration
  const stages = Math.max(
    0,
    Math.floor(Math.log(range / plans[0].geometry.epsilon / EASY_RATIO) / Math.log(STAGE_FACTOR)),
  )
  const strictGoal = stalled ? stalled.history.best.marginalError / 1000 : Infinity
  const start = () =>
    stalled ? samePotentials(iteration, stalled, STAGE_FACTOR ** -stages) : plans.map(({ masses }) => masses)
  return loop(
    run,
    () => ({ a: start(), stage: stages }),
    function* ({ a, stage }) {
      if (stage === 0) return done(a)
      // An error left now costs more to remove the more stages follow.
      const goal = Math.min(strictGoal, Math.max(0.1 / STAGE_FACTOR ** stage, Math.min(run.tolerance, 1e-6)))
      const solved = yield* ascend(run, heated(iteration, STAGE_FACTOR ** stage), a, withinOrAfter(goal, STAGE_SWEEPS))
      const next = run.stopped ? 0 : stage - 1
      return { a: samePotentials(iteration, solved, STAGE_FACTOR ** (stage - next)), stage: next }
    },
  )
}

/** Scalings near the solution, if a short trial from these gets there. */
export function* ifPromising(run: Run, iteration: Iteration, start: Eventually<Fields>): Steps<Fields | undefined> {
  const isNear = ({ marginalError }: Fit) => marginalError <= Math.max(TRIAL_ERROR, run.tolerance)
  const { a, fit } = yield* ascend(run, iteration, start, (at, { sweeps }) => isNear(at) || sweeps >= TRIAL_SWEEPS)
  return isNear(fit) || run.stopped ? a : undefined
}

/**
 * ε-scaling (Schmitzer 2019): scalings near the solution, by way of a falling sequence of ε. At a small ε a sweep moves a
 * potential by only about ε, so a cold start would need some cost/ε sweeps.
 */
export function* coolDown(run: Run, iteration: Iteration): Steps<Fields> {
  const range = rangeOf(iteration)
  // Cooling from a cost that only forbids a move would leave potentials of its size, and their rounding.
  const allowed = rangeOfAllowedMoves(iteration.plans[0].geometry)
  const near = allowed < range ? yield* ifPromising(run, iteration, coolFrom(run, iteration, allowed)) : undefined
  return near ?? (yield* coolFrom(run, iteration, range))
}

/**
 * `ascend`, with a way out of one stall: a tiny surplus of mass that must cross a gap of many ε pulls too weakly to be
 * seen. At a larger ε the gap is short, so the plans are heated and cooled again, this time strictly enough to see it.
 */
export function* converge(run: Run, iteration: Iteration, start: Eventually<Fields>, isDone: (fit: Fit) => boolean) {
  const hasStalled = ({ idle }: History) => idle > STALL_SWEEPS && !run.stopped
  const ascent = yield* ascend(run, iteration, start, (fit, history) => isDone(fit) || hasStalled(history))
  if (!hasStalled(ascent.history) || isDone(ascent.fit)) return ascent
  const range = Math.min(rangeOf(iteration), rangeOfAllowedMoves(iteration.plans[0].geometry))
  return yield* ascend(run, iteration, coolFrom(run, iteration, range, ascent), isDone)
}
