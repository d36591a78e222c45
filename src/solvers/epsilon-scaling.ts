import type { Geometry } from '../geometry/geometry.js'
import { ascend } from './ascent.js'
import type { Couplings } from './fit.js'
import type { Run, Steps } from './run.js'

/** Sinkhorn needs no help while (max C − min C) / ε is below this. */
const EASY_RATIO = 100
const STAGE_FACTOR = 4
const STAGE_SWEEPS = 1000

/**
 * Brings cold plans near their solution through a falling sequence of ε (Schmitzer 2019). At a small ε a sweep moves a
 * potential by only about ε, so a cold start would need some cost/ε sweeps.
 */
export function* coolDown(run: Run, couplings: Couplings): Steps<void> {
  const { plans } = couplings
  const finals = plans.map(({ geometry }) => geometry)
  const ratio = Math.max(...plans.map(({ range }) => range)) / finals[0].epsilon
  const stages = Math.floor(Math.log(ratio / EASY_RATIO) / Math.log(STAGE_FACTOR))
  for (let stage = stages; stage > 0 && !run.stopped; stage--) {
    const warmed = new Map(
      finals.map((final): [Geometry, Geometry] => [
        final,
        { ...final, epsilon: final.epsilon * STAGE_FACTOR ** stage },
      ]),
    )
    plans.forEach((plan, k) => plan.moveTo(warmed.get(finals[k]) as Geometry))
    // An error left now costs more to remove the more stages follow.
    const goal = Math.max(0.1 / STAGE_FACTOR ** stage, Math.min(run.tolerance, 1e-6))
    const limit = run.iterations + STAGE_SWEEPS
    yield* ascend(run, couplings, (fit) => fit.marginalError <= goal || run.iterations >= limit)
  }
  plans.forEach((plan, k) => plan.moveTo(finals[k]))
}
