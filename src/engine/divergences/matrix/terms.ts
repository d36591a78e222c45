// The transport problems behind a matrix of divergences, solved a share at a time.
import { fromLogs, kernel } from '../../../fields/algebra.js'
import { checkPaid } from '../../../geometry/forbidden.js'
import type { Vector } from '../../../measures/checks.js'
import type { NotConverged } from '../../../measures/errors.js'
import { occupiedPart, spreadLogs, type Occupied } from '../../../measures/occupied.js'
import type { Logs } from '../../../proof/format.js'
import { anderson, type SolverState, type Ending } from '../../accelerations/anderson.js'
import { areOnALongLine } from '../../accelerations/line.js'
import { failureOf, type Job } from '../../run/driver.js'
import { download, inTurn, scoped, store } from '../../run/loop.js'
import { asLogs, type Avoidance } from '../../run/proofs.js'
import { Run, type Control, type Steps } from '../../run/run.js'
import { assess } from '../../transport/assess.js'
import { planBetween } from '../../transport/plan.js'
import { boundsOn, type Potentials } from '../../transport/potentials.js'
import { towards } from '../../transport/sinkhorn.js'
import { potentialsBetween, selfPotential } from '../../transport/proved.js'
import { atMasses } from '../at-masses.js'
import { areClose, type Bounded } from '../debiasing.js'
import { goalFor, scalingOf } from '../pair.js'
import { FEW_CELLS, pairGeometries, type PairGeometry } from './pair-geometry.js'
import { namingPair, type MatrixProblem } from './problem.js'

/** One measure against some others, by their places in the list. Against itself, it is a self term. */
export interface Share {
  readonly row: number
  readonly columns: readonly number[]
  /** The row's own potential, once its self term is solved. */
  readonly own?: Vector
}

/** OT^⊗ between two measures. */
export interface Term extends Bounded, Avoidance {
  readonly marginalError: number
  readonly tolerance: number
  readonly iterations: number
  /** Why it fell short of the tolerance, if it did. */
  readonly shortfall?: Pick<NotConverged<unknown>, 'message'>
  /** Of a self term. */
  readonly own?: Vector
  /** If proofs are wanted. */
  readonly logA?: Logs
}

/** The most pairs in a share. Their plans are swept side by side. */
export const widthOf = ({ cells }: MatrixProblem): number => Math.max(1, Math.min(16, Math.floor(FEW_CELLS / cells)))

/** Anderson acceleration is faster on small pairs, but unreliable where the costs range over more than this many ε. */
const LONGEST_RANGE = 5000
/** Scalings with a marginal error under this are a better start than ε-scaling gives. Worse ones are discarded. */
const NEAR = 1e-2

interface Case {
  readonly row: number
  readonly column: number
  readonly run: Run
  readonly pair: PairGeometry
}

type Solution = Pick<Potentials, 'value' | 'errorBound' | 'marginals' | 'massChange'>

function termOf(problem: MatrixProblem, { row, column, run, pair }: Case, solution: Solution, logA?: Logs): Term {
  const { marginals } = solution
  const { value, errorBound } = atMasses(solution, [problem.measures[row], problem.measures[column]], problem)
  if (pair.refusal) namingPair(problem, row, column, () => checkPaid(pair.refusal, marginals.reached))
  const tolerance = run.toleranceFor(marginals)
  return {
    value,
    errorBound,
    marginalError: marginals.reached,
    tolerance,
    iterations: run.iterations,
    forbiddenFrom: pair.forbidden?.from,
    massChange: solution.massChange,
    shortfall: marginals.reached <= tolerance ? undefined : failureOf(run, tolerance, { result: 0, ...marginals }),
    logA,
  }
}

/** A term by the solvers of `sinkhornDivergence`, which serve every problem. `start` is a guess at f. */
function* solveTerm(problem: MatrixProblem, each: Case, start?: Vector): Steps<Term> {
  const { row, column, run, pair } = each
  const { geometry } = pair
  const [alpha, beta] = [problem.measures[row].masses, problem.measures[column].masses]
  const tolerance = goalFor(problem.tolerance, pair)
  const solution = yield* row === column
    ? selfPotential(run, { geometry, alpha, rho: problem.rho, tolerance })
    : potentialsBetween(run, { geometry, alpha, beta, rho: problem.rho, tolerance, start })
  const term = termOf(
    problem,
    each,
    solution,
    problem.isProved ? scalingOf(alpha, solution.f, problem.epsilon) : undefined,
  )
  return row === column ? { ...term, own: solution.f } : term
}

/** The term where Anderson's steps have ended, if that is proved good enough. Otherwise `solveTerm` takes over. */
function* finishTerm(
  problem: MatrixProblem,
  each: Case,
  { iteration }: SolverState,
  { a, pushed }: Ending,
): Steps<Term> {
  const { run, row } = each
  const { epsilon, isProved } = problem
  const { fit } = yield* assess(run, iteration, iteration.sweep([a], [pushed]))
  const { errorBound, marginals } = boundsOn(fit, epsilon)
  const solution = { value: epsilon * fit.dual, errorBound, marginals }
  const stands =
    !fit.hasDiverged && errorBound < Infinity && (marginals.reached <= run.tolerance || run.stopped !== undefined)
  if (stands && !isProved) return termOf(problem, each, solution)
  const { masses } = problem.measures[row]
  const logA = spreadLogs(iteration.plans[0].rows, masses.length, yield* download(run, a))
  if (stands) return termOf(problem, each, solution, asLogs(logA))
  const isNear = !fit.hasDiverged && fit.marginalError < NEAR
  return yield* solveTerm(
    problem,
    each,
    isNear ? logA.map((log, i) => epsilon * (log - Math.log(masses[i]))) : undefined,
  )
}

/** Gives the solver of shares for this run. Each term has a run, and so a budget of sweeps, of its own. */
function solverOfShares(run: Run, problem: MatrixProblem, signal: Control['signal']): (share: Share) => Steps<Term[]> {
  const { measures, tolerance, maxIterations } = problem
  const geometryBetween = pairGeometries(run, problem)
  if (problem.isShared) {
    // An executor keeps a geometry's tables for as long as one kernel has them.
    const { geometry } = geometryBetween(0, 0)
    if (geometry.kind !== 'separable') store(run, kernel(geometry, Int32Array.of(0), Int32Array.of(0)))
  }
  const parts: (Occupied | undefined)[] = []
  function partOf(index: number): Occupied {
    const { cells, logMasses } = parts[index] ?? occupiedPart(measures[index].masses)
    const logs = logMasses()
    return (parts[index] ??= { cells, logMasses: () => logs })
  }

  function stateOf({ row, column, run, pair }: Case): SolverState | undefined {
    const [rows, columns] = [partOf(row), partOf(column)]
    const plan = planBetween(run, pair.geometry, rows, columns.cells)
    const iteration = towards([plan], fromLogs(columns.logMasses()))
    if (plan.range > LONGEST_RANGE * problem.epsilon || areOnALongLine(iteration)) return undefined
    return { run, iteration, goal: tolerance }
  }

  function* solveShare({ row, columns, own }: Share): Steps<Term[]> {
    const cases = columns.map((column) => {
      const each = {
        row,
        column,
        run: new Run(run.evaluator, tolerance, { maxIterations, signal }, run.terms),
        pair: geometryBetween(row, column),
      }
      const isClose = row === column || areClose(measures[row], measures[column])
      return { each, start: isClose ? own : undefined, state: !isClose && each.pair.isPlain && stateOf(each) }
    })
    const states = cases.flatMap(({ state }) => state || [])
    const endings = yield* anderson(run, states)
    return yield* inTurn(cases, ({ each, start, state }) =>
      state ? finishTerm(problem, each, state, endings[states.indexOf(state)]) : solveTerm(problem, each, start),
    )
  }
  return (share) => scoped(run, () => solveShare(share))
}

/** A job that solves shares on one workspace. Each term is judged by itself, so the job has nothing to meet. */
export const sharesJob = <A>(
  problem: MatrixProblem,
  signal: Control['signal'],
  work: (solve: (share: Share) => Steps<Term[]>) => Steps<A>,
): Job<A> => ({
  tolerance: problem.tolerance,
  defaultTolerance: problem.defaultTolerance,
  refines: problem.refines,
  numbers: problem.numbers + (widthOf(problem) - 1) * 64 * problem.cells,
  *solve(run) {
    return { result: yield* work(solverOfShares(run, problem, signal)), reached: 0 }
  },
})
