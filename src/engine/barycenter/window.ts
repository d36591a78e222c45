// For ‖x − y‖², a debiased or product barycenter has next to no mass outside the weighted mean of its inputs' bounding
// boxes. So the sweeps are spent on that window of the grid, and only the proof on all of it.
import { fromLogs } from '../../fields/algebra.js'
import { geometryOf } from '../../geometry/geometry-of.js'
import { spanAlong } from '../../geometry/range.js'
import { occupiedPart, pick, spreadLogs } from '../../measures/occupied.js'
import { indexAlong, type Positioned } from '../../measures/positions.js'
import { shapeOf, sizeOf, type Grid } from '../../measures/support.js'
import { extremes, sumOver } from '../../measures/vectors.js'
import { accelerationsFor } from '../accelerations/choice.js'
import { objectiveOf } from '../objectives/objectives.js'
import { download, eventually, scoped, store, type Eventually } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { lowerBound } from './bounds.js'
import { accuracyOf, withLowerBound } from './certificate.js'
import { barycenterNumbers, inputsOn, type Problem } from './problem.js'
import { atFixedD, settingOf, type Setting } from './setting.js'
import { solutionOf, type Guess, type Solver } from './solution.js'

/** Around the box, in units of √ε. A wider margin costs cells, and a narrower one makes the proof fail more often. */
const MARGIN = 0.5
/** Damping adds tails of variance λ ε. The margin grows by this many of their standard deviations. */
const TAILS = 4
/** A larger share of the cells saves too little. */
const LARGEST_SHARE = 0.6
/** If the proof fails, d restarts outside the window from this share of its greatest value. */
const LOG_OUTSIDE = -10

export interface GridWindow {
  readonly problem: Problem
  /** The index of its first point on each axis. */
  readonly corner: readonly number[]
}

/** The problem's window, if it has one that saves enough cells. */
export function windowOf(problem: Problem): GridWindow | undefined {
  const { geometry, inputs, cost, damping } = problem
  if (objectiveOf(problem).entropyWeight > 0 || geometry.kind !== 'separable') return undefined
  const { columns: whole, epsilon } = geometry
  const margin = (MARGIN + TAILS * Math.sqrt(damping)) * Math.sqrt(epsilon)
  const occupied = inputs.map(({ masses }) => occupiedPart(masses).cells)
  const ranges = whole.axes.map((axis, a) => {
    const spans = inputs.map((input, k) => spanAlong(input.geometry.rows as Positioned, occupied[k], a))
    const [low, high] = [0, 1].map((end) => sumOver(inputs.length, (k) => inputs[k].weight * spans[k][end]))
    const before = axis.findLastIndex((x) => x < low - margin)
    const after = axis.findIndex((x) => x > high + margin)
    return [Math.max(before, 0), after < 0 ? axis.length : after + 1]
  })
  const grid: Grid = { kind: 'grid', axes: whole.axes.map((axis, a) => axis.slice(...ranges[a])) }
  if (sizeOf(grid) > LARGEST_SHARE * sizeOf(whole)) return undefined

  return {
    problem: { ...problem, geometry: geometryOf(grid, grid, cost, epsilon), inputs: inputsOn(problem, grid, epsilon) },
    corner: ranges.map(([first]) => first),
  }
}

/** Where a window's cells lie in the whole grid. */
function cellsOf({ problem, corner }: GridWindow, whole: Grid): Int32Array {
  const grid = problem.geometry.columns as Grid
  const cells = new Int32Array(sizeOf(grid))
  whole.axes.forEach(({ length }, a) => {
    const index = indexAlong(shapeOf(grid), a)
    for (let i = 0; i < cells.length; i++) cells[i] = cells[i] * length + corner[a] + index(i)
  })
  return cells
}

/** Solves on the window, and gives the answer with a certificate that holds for the whole grid. */
function* solveInside(run: Run, solve: Solver, whole: Setting, window: GridWindow, start?: Eventually<Guess>) {
  const [cells, size] = [cellsOf(window, whole.geometry.columns as Grid), whole.cells]
  function* narrowed(guess: Eventually<Guess>): Steps<Guess> {
    const { a, d } = yield* eventually(guess)
    const logs = yield* download(run, d)
    return { a, d: fromLogs(pick(cells, size, (cell) => logs[cell])) }
  }
  function* widened({ a, d: part }: Guess) {
    const d = fromLogs(spreadLogs(cells, size, yield* download(run, part)))
    return { ...atFixedD(whole, d).sweep(a), d }
  }
  const { certificate, ...inner } = yield* scoped(run, function* () {
    const setting = { ...settingOf(run, window.problem), keepsWitness: true }
    const { a, d, certificate } = yield* solve(run, setting, start && narrowed(start))
    return { a, d, certificate }
  })
  // The iterate with the best lower bound is seldom the last. Every P falls away from the window, so its maximum, which
  // is all that the undamped product bound needs, lies inside.
  const best = whole.objective.isDebiased || whole.damping > 0 ? certificate.lower.witness : undefined
  const lower = yield* scoped(run, function* () {
    if (!best) return certificate.lower
    const at = yield* widened(best)
    store(run, at.pushed)
    return yield* lowerBound(run, whole, { ...at, fit: best.fit })
  })
  return solutionOf(yield* widened(inner), withLowerBound(certificate, lower))
}

/** Solves on a window first, and on the whole grid only if the proof then fails. */
export const onWindow = (solve: Solver, find = windowOf): Solver =>
  function* (run, setting, start) {
    const window = accelerationsFor(run, setting).window && find(setting)
    if (!window || barycenterNumbers(window.problem) > (run.terms.spareNumbers ?? 0))
      return yield* solve(run, setting, start)
    run.record('window')
    const solution = yield* scoped(run, () => solveInside(run, solve, setting, window, start))
    const accuracy = accuracyOf(solution.certificate)
    run.report(accuracy)
    if (run.isDone(accuracy) || run.stopped) return solution
    // A zero in d would stay one for ever.
    const logs = yield* download(run, solution.d)
    const floor = extremes(logs)[1] + LOG_OUTSIDE
    return yield* solve(run, setting, {
      a: solution.a,
      d: fromLogs(logs.map((log) => (log > -Infinity ? log : floor))),
    })
  }
