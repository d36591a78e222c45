import type { Geometry } from '../geometry/geometry.js'
import { rangeOfAllowedMoves } from '../geometry/range.js'
import { ascend } from './ascent.js'
import { centre } from './coupling.js'
import type { Couplings, Fit } from './fit.js'
import type { Run, Steps } from './run/run.js'

/** Sinkhorn needs no help while (max C − min C) / ε is below this. */
const EASY_RATIO = 100
const STAGE_FACTOR = 4
const STAGE_SWEEPS = 1000
const TRIAL_SWEEPS = 100
const TRIAL_ERROR = 1e-3
/** Sweeps with no progress after which the plans are heated again. */
const STALL_SWEEPS = 200

const rangeOf = ({ plans }: Couplings) => plans.reduce((widest, plan) => Math.max(widest, plan.range), 0)

function* coolFrom(run: Run, couplings: Couplings, range: number, strictGoal = Infinity): Steps<void> {
  const { plans } = couplings
  const finals = plans.map(({ geometry }) => geometry)
  const stages = Math.floor(Math.log(range / finals[0].epsilon / EASY_RATIO) / Math.log(STAGE_FACTOR))
  for (let stage = stages; stage > 0 && !run.stopped; stage--) {
    const warmed = new Map(
      finals.map((final): [Geometry, Geometry] => [
        final,
        { ...final, epsilon: final.epsilon * STAGE_FACTOR ** stage },
      ]),
    )
    // Each stage would multiply the constant.
    yield* centre(run, plans)
    plans.forEach((plan, k) => plan.moveTo(warmed.get(finals[k]) as Geometry))
    couplings.follow?.()
    // An error left now costs more to remove the more stages follow.
    const goal = Math.min(strictGoal, Math.max(0.1 / STAGE_FACTOR ** stage, Math.min(run.tolerance, 1e-6)))
    const limit = run.iterations + STAGE_SWEEPS
    yield* ascend(run, couplings, (fit) => fit.marginalError <= Math.max(goal, fit.rounding) || run.iterations >= limit)
  }
  if (stages > 0) yield* centre(run, plans)
  plans.forEach((plan, k) => plan.moveTo(finals[k]))
  couplings.follow?.()
}

/** Whether the plans, as they stand, come near their solution within a short trial. */
export function* arePromising(run: Run, couplings: Couplings): Steps<boolean> {
  const limit = run.iterations + TRIAL_SWEEPS
  const isNear = (fit: Fit) => fit.marginalError <= Math.max(TRIAL_ERROR, run.tolerance)
  return (
    isNear(yield* ascend(run, couplings, (fit) => isNear(fit) || run.iterations >= limit)) || run.stopped !== undefined
  )
}

/**
 * Brings cold plans near their solution through a falling sequence of ε (Schmitzer 2019). At a small ε a sweep moves a
 * potential by only about ε, so a cold start would need some cost/ε sweeps.
 */
export function* coolDown(run: Run, couplings: Couplings): Steps<void> {
  const { plans } = couplings
  const range = rangeOf(couplings)
  // Cooling from a cost that only forbids a move would leave potentials of its size, and their rounding.
  const allowed = rangeOfAllowedMoves(plans[0].geometry)
  if (allowed < range) {
    yield* coolFrom(run, couplings, allowed)
    if (yield* arePromising(run, couplings)) return
    for (const plan of plans) plan.resetRows()
  }
  yield* coolFrom(run, couplings, range)
}

/**
 * `ascend`, with a way out of one stall: a tiny surplus of mass that must cross a gap of many ε pulls too weakly to be
 * seen. At a larger ε the gap is short, so the plans are heated and cooled again, this time strictly enough to see it.
 */
export function* converge(run: Run, couplings: Couplings, isDone: (fit: Fit) => boolean): Steps<Fit> {
  let stalledAt: number | undefined
  const fit = yield* ascend(run, couplings, (latest, { idle, best }) => {
    if (isDone(latest)) return true
    if (idle > STALL_SWEEPS && !run.stopped) stalledAt = best.marginalError
    return stalledAt !== undefined
  })
  if (stalledAt === undefined) return fit
  yield* coolFrom(
    run,
    couplings,
    Math.min(rangeOf(couplings), rangeOfAllowedMoves(couplings.plans[0].geometry)),
    stalledAt / 1000,
  )
  return yield* ascend(run, couplings, isDone)
}
