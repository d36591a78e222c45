import type { Geometry } from '../geometry/geometry.js'
import type { Vector } from '../measures/checks.js'
import { occupiedPart, pick } from '../measures/occupied.js'
import { integrate, sum } from '../measures/vectors.js'
import { Coupling, fitRows } from './coupling.js'
import { arePromising, converge, coolDown } from './epsilon-scaling.js'
import { marginalsOf, towards } from './fit.js'
import { atAnyEpsilon } from './transport/large-epsilon.js'
import { boundsOn, potentialOn, shift, type Potentials } from './potentials.js'
import type { Run, Steps } from './run/run.js'

export interface SinkhornProblem {
  readonly geometry: Geometry
  readonly alpha: Vector
  readonly beta: Vector
  readonly tolerance: number
  /** A guess at f. */
  readonly start?: Vector
  readonly withTransportCost?: boolean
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
  const couplings = towards(workspace, plan, target)
  if (!start || !(yield* arePromising(run, couplings))) {
    plan.resetRows()
    yield* coolDown(run, couplings)
  }
  const fit = yield* converge(run, couplings, (latest) => run.isDone(marginalsOf(latest), tolerance))

  const g = yield* potentialOn('columns', run, geometry, plan.a, rows.cells)
  const f = yield* potentialOn('rows', run, geometry, plan.b, columns.cells)
  if (withTransportCost) fitRows(workspace, [plan])
  const [transportCost] = withTransportCost
    ? yield* run.read([workspace.transportCost(plan.kernel, plan.a, plan.b)])
    : [NaN]
  plan.free()
  workspace.free(target)

  const [meanF, meanG] = [integrate(alpha, f) / sum(alpha), integrate(beta, g) / sum(beta)]
  shift(f, (meanG - meanF) / 2)
  shift(g, (meanF - meanG) / 2)
  return { f, g, value: meanF + meanG, transportCost, ...boundsOn(fit, epsilon) }
}

/** Sinkhorn's algorithm for OT^⊗(α, β): a ← α / K b and b ← β / Kᵀa, until the marginals are within the tolerance. */
export const sinkhorn = (run: Run, problem: SinkhornProblem): Steps<Potentials> =>
  atAnyEpsilon(run, problem.geometry, problem.tolerance, (geometry, tolerance) =>
    solve(run, { ...problem, geometry, tolerance }),
  )
