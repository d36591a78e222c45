import { fitRows } from './coupling.js'
import { assess, type Couplings, type Fit } from './fit.js'
import type { Run, Steps } from './run/run.js'
import { Stillness } from './stillness.js'

/** Nesterov's coefficient after this many steps since a restart. */
export const momentumAt = (age: number): number => age / (age + 3)

/** Keeps rows of almost no mass from overshooting. */
const LOG_SPEED_LIMIT = 1

/**
 * `ascend` for an executor on which reading a number is dear. Momentum needs no number to take a step, so whole batches
 * of sweeps go out unseen. Sinkhorn's own steps never raise the marginal error, so a rise restarts the momentum.
 */
export function* ascendByMomentum(
  run: Run,
  couplings: Couplings,
  isDone: (fit: Fit, stillness: Stillness) => boolean,
): Steps<Fit> {
  const { workspace } = run
  const { plans } = couplings
  const previous = plans.map(({ a }) => workspace.ones(a.size))
  const stillness = new Stillness()
  for (let age = 0, lastError = Infinity; ;) {
    const fit = yield* assess(run, couplings)
    run.countSweep()
    if (isDone(fit, stillness) || stillness.isAtRest(fit, workspace.sweepsPerRead) || run.stopped) {
      workspace.free(...previous)
      return fit
    }
    if (fit.marginalError > 1.05 * lastError) age = 0
    lastError = fit.marginalError
    for (let step = 0; step < workspace.sweepsPerRead && !run.stopped; step++) {
      if (step > 0) {
        couplings.fitColumns()
        run.countSweep()
      }
      fitRows(workspace, plans)
      const momentum = momentumAt(age++)
      plans.forEach(({ a, rowSums: plain }, k) => {
        workspace.multiply(plain, [[a, 1]])
        workspace.extrapolate(a, plain, previous[k], momentum, LOG_SPEED_LIMIT)
        workspace.multiply(previous[k], [[plain, 1]])
      })
    }
  }
}
