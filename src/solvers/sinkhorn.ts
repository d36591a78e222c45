import type { Geometry } from '../geometry/geometry.js'
import type { Vector } from '../measures/checks.js'
import { occupiedPart, pick } from '../measures/occupied.js'
import { integrate, sum } from '../measures/vectors.js'
import { ascend } from './ascent.js'
import { Coupling, fitColumns, fitRows, pushRows } from './coupling.js'
import { coolDown } from './epsilon-scaling.js'
import type { Couplings, Fit } from './fit.js'
import { atAnyEpsilon } from './large-epsilon.js'
import { potentialOn, shift, type Potentials } from './potentials.js'
import type { Run, Steps } from './run.js'

export interface SinkhornProblem {
  readonly geometry: Geometry
  readonly alpha: Vector
  readonly beta: Vector
  readonly tolerance: number
  /** A guess at f. */
  readonly start?: Vector
  readonly withTransportCost?: boolean
}

/** A guess that has not brought the marginals this near within this many sweeps is given up for a cold start. */
const WARM_ERROR = 1e-3
const WARM_SWEEPS = 30

function* converge(run: Run, couplings: Couplings, tolerance: number, warm: boolean): Steps<Fit> {
  const reaches = (fit: Fit) => (run.reached = fit.marginalError) <= tolerance
  if (warm) {
    const limit = run.iterations + WARM_SWEEPS
    const isHopeless = (fit: Fit) => run.iterations >= limit && fit.marginalError > WARM_ERROR
    const fit = yield* ascend(run, couplings, (latest) => reaches(latest) || isHopeless(latest))
    if (reaches(fit) || !isHopeless(fit) || run.stopped) return fit
    couplings.plans[0].resetRows()
  }
  yield* coolDown(run, couplings)
  return yield* ascend(run, couplings, reaches)
}

function* solve(
  run: Run,
  { geometry, alpha, beta, tolerance, start, withTransportCost }: SinkhornProblem,
): Steps<Potentials> {
  const { workspace } = run
  const { epsilon } = geometry
  const [rows, columns] = [occupiedPart(alpha), occupiedPart(beta)]
  const plan = new Coupling(workspace, geometry, rows, columns.cells)
  const target = workspace.upload(columns.logMasses())
  if (start) {
    const guess = workspace.upload(pick(rows.cells, alpha.length, (cell) => start[cell] / epsilon))
    workspace.multiply(plan.a, [
      [plan.masses, 1],
      [guess, 1],
    ])
    workspace.free(guess)
  }
  const plans = [plan]
  const couplings: Couplings = {
    plans,
    fitColumns() {
      pushRows(workspace, plans)
      fitColumns(workspace, plans, target)
      return workspace.meanLog(target, plan.pushed)
    },
  }
  const fit = yield* converge(run, couplings, tolerance, start !== undefined)

  const g = yield* potentialOn('columns', run, geometry, plan.a, rows.cells)
  const f = yield* potentialOn('rows', run, geometry, plan.b, columns.cells)
  if (withTransportCost) fitRows(workspace, plans)
  const [transportCost] = withTransportCost
    ? yield* run.read([workspace.transportCost(plan.kernel, plan.a, plan.b)])
    : [NaN]
  plan.free()
  workspace.free(target)

  const [meanF, meanG] = [integrate(alpha, f) / sum(alpha), integrate(beta, g) / sum(beta)]
  shift(f, (meanG - meanF) / 2)
  shift(g, (meanF - meanG) / 2)
  const errorBound = epsilon * (fit.hidden + fit.rounding)
  return { f, g, value: meanF + meanG, transportCost, marginalError: fit.marginalError, errorBound }
}

/** Sinkhorn's algorithm for OT^⊗(α, β): a ← α / K b and b ← β / Kᵀa, until the marginals are within the tolerance. */
export const sinkhorn = (run: Run, problem: SinkhornProblem): Steps<Potentials> =>
  atAnyEpsilon(problem.geometry, problem.tolerance, (geometry, tolerance) =>
    solve(run, { ...problem, geometry, tolerance }),
  )
