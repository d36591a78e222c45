// OT^⊗ between two measures, and of a measure with itself.
import { fromLogs, normalized, over, sqrt, times, transportCostOf, type Field } from '../../fields/algebra.js'
import { asymmetryOf } from '../../geometry/debiasable.js'
import type { Geometry } from '../../geometry/geometry.js'
import type { Vector } from '../../measures/checks.js'
import { occupiedPart, pick } from '../../measures/occupied.js'
import { softMean } from '../../measures/vectors.js'
import { converge, coolDown, ifPromising } from '../accelerations/epsilon-scaling.js'
import { ascendBy, type StopTest } from '../accelerations/method.js'
import { overRelaxed } from '../accelerations/momentum.js'
import { read, scoped } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { onTwoGrids } from './coarse.js'
import { assess } from './assess.js'
import { marginalsOf, type Fit } from './fit.js'
import { atAnyEpsilon } from './large-epsilon.js'
import { planBetween, softnessOf, type Plan } from './plan.js'
import { boundsOn, potentialOn, type Potentials } from './potentials.js'
import { towards } from './sinkhorn.js'
import { symmetric } from './symmetric.js'

export interface SelfProblem {
  readonly geometry: Geometry
  readonly alpha: Vector
  /** With this the plan still has mass 1, and its marginals may stray. `atMasses` gives the unbalanced problem from that. */
  readonly rho?: number
  readonly tolerance: number
  readonly withTransportCost?: boolean
}

export interface PairProblem extends SelfProblem {
  readonly beta: Vector
  /** A guess at f. */
  readonly start?: Vector
}

const meanUnder = (masses: Vector, potential: Vector, rho = Infinity) => softMean(masses, potential, -rho)

/** In place: share · potential + by. */
function moved(potential: Float64Array, share: number, by = 0): Float64Array {
  for (let i = 0; i < potential.length; i++) potential[i] = share * potential[i] + by
  return potential
}

/** ⟨C, π⟩ for the plan of these scalings at mass 1, which it has already unless there is a ρ. */
const costOf = ({ K, rho }: Plan, a: Field, b: Field, pulled: Field) =>
  transportCostOf(K, rho ? over(normalized(times(a, pulled)), pulled) : a, b)

function* solvePair(run: Run, problem: PairProblem): Steps<Potentials> {
  const { geometry, alpha, beta, rho, tolerance, start } = problem
  const [rows, columns] = [occupiedPart(alpha), occupiedPart(beta)]
  const plan = planBetween(run, geometry, rows, columns.cells, 1, rho)
  const target = fromLogs(columns.logMasses())
  const iteration = towards([plan], target)
  function* warmOrCold() {
    const guess = start && fromLogs(pick(rows.cells, alpha.length, (cell) => start[cell] / geometry.epsilon))
    const near = guess && (yield* ifPromising(run, iteration, [times(plan.masses, guess)]))
    return near ?? (yield* coolDown(run, iteration))
  }
  const isDone = (at: Fit) => run.isDone(marginalsOf(at), tolerance)
  const cycled = start ? undefined : yield* onTwoGrids(run, iteration, isDone, target)
  const { a, b, next, pushed, pulled, fit } =
    cycled && isDone(cycled.fit) ? cycled : yield* converge(run, iteration, cycled?.a ?? warmOrCold(), isDone)

  const omega = rho ? rho / (rho + geometry.epsilon) : 1
  const g = moved(yield* potentialOn('columns', run, geometry, a[0], rows.cells, pushed[0]), omega)
  const f = moved(yield* potentialOn('rows', run, geometry, b[0], columns.cells, pulled[0]), omega)
  const [meanF, meanG] = [meanUnder(alpha, f, rho), meanUnder(beta, g, rho)]
  const value = meanF / omega + meanG
  return {
    f: moved(f, 1, value / 2 - meanF),
    g: moved(g, 1, value / 2 - meanG),
    value,
    transportCost: problem.withTransportCost ? yield* read(run, costOf(plan, next[0], b[0], pulled[0])) : NaN,
    ...boundsOn(fit, geometry.epsilon),
  }
}

/** The a with a ⊙ K a = α, and that K a. */
export function* selfScaling(run: Run, plan: Plan, isDone: StopTest): Steps<{ a: Field; pushed: Field }> {
  const iteration = symmetric(plan)
  const cycled = yield* onTwoGrids(run, iteration, isDone)
  const { a, pushed } =
    cycled && !cycled.gaveUp
      ? cycled
      : yield* ascendBy(run, iteration, overRelaxed(run, iteration), cycled?.a ?? [sqrt(plan.masses)], isDone)
  return { a: a[0], pushed: pushed[0] }
}

function* solveSelf(run: Run, { geometry, alpha, rho, tolerance, withTransportCost }: SelfProblem): Steps<Potentials> {
  const rows = occupiedPart(alpha)
  const plan = planBetween(run, geometry, rows, rows.cells, 1, rho)
  // The bounds are for a plan with exact columns, and making them exact can double the error of the rows.
  const isDone = (fit: Fit) => {
    const { reached, noise, floor } = marginalsOf(fit)
    const { marginalError: error, rounding } = fit
    return run.isDone({ reached: reached + error, noise: noise + Math.min(error, rounding), floor }, tolerance)
  }
  const { a, pushed } = yield* scoped(run, () => selfScaling(run, plan, isDone))
  const exact = towards([plan], plan.masses)
  const { b, pulled, fit } = yield* assess(run, exact, exact.sweep([a], [pushed]))
  const h = moved(yield* potentialOn('rows', run, geometry, a, rows.cells, pushed), 1 - softnessOf([plan]))
  const transportCost = withTransportCost ? yield* read(run, costOf(plan, a, b[0], pulled[0])) : NaN

  // The dual value is exact to second order, where 2⟨α, h⟩ is not.
  const value = geometry.epsilon * fit.dual
  const f = moved(h, 1, value / 2 - meanUnder(alpha, h, rho))
  return { f, g: f.slice(), value, transportCost, ...boundsOn(fit, geometry.epsilon) }
}

/** The potentials of OT^⊗(α, β), with marginals within the tolerance. */
export const potentialsBetween = (run: Run, problem: PairProblem): Steps<Potentials> =>
  atAnyEpsilon(run, problem, (geometry, tolerance) => solvePair(run, { ...problem, geometry, tolerance }))

/**
 * The autocorrelation potential h of OT^⊗(α, α), for a symmetric cost: the solution of e^(h/ε) K(e^(h/ε) α) = 1. If
 * rounding has left the cost asymmetric, that is only the start.
 */
export function* selfPotential(run: Run, problem: SelfProblem): Steps<Potentials> {
  const own = yield* atAnyEpsilon(run, problem, (geometry, tolerance) =>
    solveSelf(run, { ...problem, geometry, tolerance }),
  )
  if (asymmetryOf(problem.geometry) === 0) return own
  return yield* potentialsBetween(run, { ...problem, beta: problem.alpha, start: own.f })
}
