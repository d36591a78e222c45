import { kernel, over, scaled, times, type Fields } from '../../fields/algebra.js'
import type { Geometry } from '../../geometry/geometry.js'
import { rangeOfAllowedMoves } from '../../geometry/range.js'
import { done, loop, type Eventually } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Assessed, Fit } from '../transport/fit.js'
import { rangeOf, type Iteration } from '../transport/plan.js'
import { ascend, withinOrAfter } from './ascent.js'
import { accelerationsFor } from './choice.js'
import type { History } from './history.js'
import type { Ascent } from './method.js'

/** Sinkhorn needs no help while (max C − min C) / ε is below this. */
const EASY_RATIO = 100
/** Between one ε and the next. A larger factor means fewer stages, each with a worse start. */
const STAGE_FACTOR = 4
/** A stage that is slower than this passes its error on, so that it cannot use up the whole budget. */
const STAGE_SWEEPS = 1000
/** A start is kept if this many sweeps reach this error. A longer trial keeps more starts, and wastes more on bad ones. */
const [TRIAL_SWEEPS, TRIAL_ERROR] = [100, 1e-3]
/** Sweeps with no progress after which ε-scaling starts again. Fewer would interrupt solves that are only slow. */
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
  const needed = Math.floor(Math.log(range / plans[0].geometry.epsilon / EASY_RATIO) / Math.log(STAGE_FACTOR))
  const stages = accelerationsFor(run, iteration).epsilonScaling ? Math.max(0, needed) : 0
  if (stages > 0) run.record('epsilonScaling')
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
 * seen. At a larger ε the gap is short, so ε-scaling is repeated, this time with stages that are accurate enough to see it.
 */
export function* converge(run: Run, iteration: Iteration, start: Eventually<Fields>, isDone: (fit: Fit) => boolean) {
  const mayRestart = accelerationsFor(run, iteration).restartAtLargerEpsilon
  const hasStalled = ({ idle }: History) => mayRestart && idle > STALL_SWEEPS && !run.stopped
  const ascent = yield* ascend(run, iteration, start, (fit, history) => isDone(fit) || hasStalled(history))
  if (!hasStalled(ascent.history) || isDone(ascent.fit)) return ascent
  run.record('restartAtLargerEpsilon')
  const range = Math.min(rangeOf(iteration), rangeOfAllowedMoves(iteration.plans[0].geometry))
  return yield* ascend(run, iteration, coolFrom(run, iteration, range, ascent), isDone)
}
