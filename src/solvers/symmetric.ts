import type { Geometry } from '../geometry/geometry.js'
import type { Vector } from '../measures/checks.js'
import { occupiedPart } from '../measures/occupied.js'
import { integrate, sum } from '../measures/vectors.js'
import { Coupling, sumRows } from './coupling.js'
import { assess, marginalsOf, towards, type Fit } from './fit.js'
import { atAnyEpsilon } from './transport/large-epsilon.js'
import { boundsOn, potentialOn, shift, type Potentials } from './potentials.js'
import type { Run, Steps } from './run/run.js'
import { Stillness } from './stillness.js'

export interface SymmetricProblem {
  /** Symmetric. */
  readonly geometry: Geometry
  readonly alpha: Vector
  readonly tolerance: number
  readonly withTransportCost?: boolean
}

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

function* solve(run: Run, { geometry, alpha, tolerance, withTransportCost }: SymmetricProblem): Steps<Potentials> {
  const { workspace } = run
  const { epsilon } = geometry
  const rows = occupiedPart(alpha)
  const plan = new Coupling(workspace, geometry, rows, rows.cells)
  // The bounds are for a plan with exact columns, and making them exact can double the error of the rows.
  yield* selfScale(run, plan, (fit) => {
    const { reached, noise, floor } = marginalsOf(fit)
    const doubled = {
      reached: reached + fit.marginalError,
      noise: noise + Math.min(fit.marginalError, fit.rounding),
      floor,
    }
    return run.isDone(doubled, tolerance)
  })
  const fit = yield* assess(run, towards(workspace, plan, plan.masses))
  const h = yield* potentialOn('rows', run, geometry, plan.a, rows.cells)
  const [transportCost] = withTransportCost
    ? yield* run.read([workspace.transportCost(plan.kernel, plan.a, plan.b)])
    : [NaN]
  plan.free()

  // The dual value is exact to second order, where 2⟨α, h⟩ is not.
  const value = epsilon * fit.dual
  shift(h, value / 2 - integrate(alpha, h) / sum(alpha))
  return { f: h, g: h.slice(), value, transportCost, ...boundsOn(fit, epsilon) }
}

/** The autocorrelation potential h of OT^⊗(α, α): the solution of e^(h/ε) K(e^(h/ε) α) = 1. */
export const symmetric = (run: Run, problem: SymmetricProblem): Steps<Potentials> =>
  atAnyEpsilon(run, problem.geometry, problem.tolerance, (geometry, tolerance) =>
    solve(run, { ...problem, geometry, tolerance }),
  )
