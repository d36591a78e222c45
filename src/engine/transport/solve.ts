// OT^⊗ between two measures, and of a measure with itself.
import { fromLogs, sqrt, times, type Field } from '../../fields/algebra.js'
import type { Geometry } from '../../geometry/geometry.js'
import type { Vector } from '../../measures/checks.js'
import { occupiedPart, pick } from '../../measures/occupied.js'
import { softMean } from '../../measures/vectors.js'
import { converge, coolDown, ifPromising } from '../accelerations/epsilon-scaling.js'
import { ascendBy, type StopTest } from '../accelerations/method.js'
import { overRelaxed } from '../accelerations/momentum.js'
import { isWorthRefining } from '../precise/when.js'
import { LIKELY_ROUND_OFF, type Accuracy } from '../run/accuracy.js'
import { scoped } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { onTwoGrids } from './coarse.js'
import { assess } from './assess.js'
import { marginalsOf, type Fit } from './fit.js'
import { planBetween, thetaOf, type Plan } from './plan.js'
import { boundsOn, potentialOn, type Potentials } from './potentials.js'
import { towards } from './sinkhorn.js'
import { symmetric } from './symmetric.js'
import { transportCostFrom } from './transport-cost.js'

export interface SelfProblem {
  readonly geometry: Geometry
  readonly alpha: Vector
  /** With this the plan still has mass 1, and its marginals may stray. `atMasses` gives the unbalanced problem from that. */
  readonly rho?: number
  readonly tolerance: number
  readonly withTransportCost?: boolean
  /** A guess at f. */
  readonly start?: Vector
}

export interface PairProblem extends SelfProblem {
  readonly beta: Vector
}

const meanUnder = (masses: Vector, potential: Vector, rho = Infinity) => softMean(masses, potential, -rho)

/** In place: share · potential + by. */
function moved(potential: Float64Array, share: number, by = 0): Float64Array {
  for (let i = 0; i < potential.length; i++) potential[i] = share * potential[i] + by
  return potential
}

/** a = α e^(f/ε), for the guess at f. */
const guessOf = ({ masses, rows }: Plan, { start, alpha, geometry }: SelfProblem) =>
  start && times(masses, fromLogs(pick(rows, alpha.length, (cell) => start[cell] / geometry.epsilon)))

/**
 * The stop test. Round-off is usually far under its bound, so if that bound rules out a tolerance that the caller has
 * asked for, the sweeps go on while they gain. The residual can then be measured in double-double arithmetic.
 */
function isSolved(run: Run, { geometry, rho, tolerance }: SelfProblem, fit: Fit, accuracy: Accuracy): boolean {
  if (!run.isDone(accuracy, tolerance)) return false
  const isRefined =
    accuracy.reached > tolerance && !rho && run.terms.defaultTolerance === undefined && isWorthRefining(run, [geometry])
  return !isRefined || fit.marginalError <= Math.max(tolerance / 4, LIKELY_ROUND_OFF * fit.rounding)
}

export function* solvePair(run: Run, problem: PairProblem): Steps<Potentials> {
  const { geometry, alpha, beta, rho, start } = problem
  const [rows, columns] = [occupiedPart(alpha), occupiedPart(beta)]
  const plan = planBetween(run, geometry, rows, columns.cells, 1, rho)
  const target = fromLogs(columns.logMasses())
  const iteration = towards([plan], target)
  function* warmOrCold() {
    const guess = guessOf(plan, problem)
    const near = guess && (yield* ifPromising(run, iteration, [guess]))
    return near ?? (yield* coolDown(run, iteration))
  }
  const isDone = (at: Fit) => {
    const accuracy = marginalsOf(at)
    run.report(accuracy)
    return isSolved(run, problem, at, accuracy)
  }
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
    transportCost: problem.withTransportCost ? yield* transportCostFrom(run, plan, next[0], b[0], pulled[0]) : NaN,
    ...boundsOn(fit, geometry.epsilon),
  }
}

/** The a with a ⊙ K a = α, and that K a. */
export function* selfScaling(
  run: Run,
  plan: Plan,
  isDone: StopTest,
  guess?: Field,
): Steps<{ a: Field; pushed: Field }> {
  const iteration = symmetric(plan)
  const cycled = guess ? undefined : yield* onTwoGrids(run, iteration, isDone)
  const { a, pushed } =
    cycled && !cycled.gaveUp
      ? cycled
      : yield* ascendBy(run, iteration, overRelaxed(run, iteration), cycled?.a ?? [guess ?? sqrt(plan.masses)], isDone)
  return { a: a[0], pushed: pushed[0] }
}

export function* solveSelf(run: Run, problem: SelfProblem): Steps<Potentials> {
  const { geometry, alpha, rho, withTransportCost } = problem
  const rows = occupiedPart(alpha)
  const plan = planBetween(run, geometry, rows, rows.cells, 1, rho)
  // The bounds are for a plan with exact columns, and making them exact can double the error of the rows.
  const isDone = (fit: Fit) => {
    const { reached, roundOff, floor } = marginalsOf(fit)
    const { marginalError: error, rounding } = fit
    const accuracy = { reached: reached + error, roundOff: roundOff + Math.min(error, rounding), floor }
    run.report(accuracy)
    return isSolved(run, problem, fit, accuracy)
  }
  const { a, pushed } = yield* scoped(run, () => selfScaling(run, plan, isDone, guessOf(plan, problem)))
  const exact = towards([plan], plan.masses)
  const { b, pulled, fit } = yield* assess(run, exact, exact.sweep([a], [pushed]))
  const h = moved(yield* potentialOn('rows', run, geometry, a, rows.cells, pushed), 1 - thetaOf([plan]))
  const transportCost = withTransportCost ? yield* transportCostFrom(run, plan, a, b[0], pulled[0]) : NaN

  // The dual value is exact to second order, where 2⟨α, h⟩ is not.
  const value = geometry.epsilon * fit.dual
  const f = moved(h, 1, value / 2 - meanUnder(alpha, h, rho))
  return { f, g: f.slice(), value, transportCost, ...boundsOn(fit, geometry.epsilon) }
}
