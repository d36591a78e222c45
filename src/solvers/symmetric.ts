import { sumRows, type Coupling } from './coupling.js'
import { assess, type Fit } from './fit.js'
import type { Run, Steps } from './run/run.js'
import { Stillness } from './stillness.js'

/** The paper's step is ½. For a positive semi-definite K, ⅔ cuts the error threefold a sweep where ½ halves it. */
const STEP = 2 / 3

/** Finds a with a ⊙ K a = α. The plan is left with b = a. */
export function* selfScale(run: Run, plan: Coupling, isDone: (fit: Fit) => boolean): Steps<Fit> {
  const { workspace } = run
  const { masses, a, b, rowSums } = plan
  const fitColumns = () => {
    workspace.multiply(b, [[a, 1]])
    return plan.negativeEntropy
  }
  workspace.multiply(a, [[masses, 0.5]])
  for (const stillness = new Stillness(); ;) {
    const fit = yield* assess(run, { plans: [plan], target: masses, fitColumns })
    run.countSweep()
    if (isDone(fit) || run.stopped || stillness.isAtRest(fit, workspace.sweepsPerRead)) return fit
    for (let step = 0; step < workspace.sweepsPerRead && !run.stopped; step++) {
      if (step > 0) {
        fitColumns()
        sumRows(workspace, [plan])
        run.countSweep()
      }
      workspace.multiply(a, [
        [a, 1],
        [masses, STEP],
        [rowSums, -STEP],
      ])
    }
  }
}
