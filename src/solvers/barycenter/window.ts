// For ‖x − y‖², a debiased or product barycenter has next to no mass outside the weighted mean of its inputs' bounding
// boxes. So the sweeps are spent on that window of the grid, and only the proof on all of it.
import type { Field } from '../../executors/workspace.js'
import { geometryOf } from '../../geometry/geometry-of.js'
import { spanAlong } from '../../geometry/range.js'
import { occupiedPart, pick, spreadLogs } from '../../measures/occupied.js'
import { indexAlong, type Positioned } from '../../measures/positions.js'
import { shapeOf, sizeOf, type Grid } from '../../measures/support.js'
import { extremes, sumOver } from '../../measures/vectors.js'
import type { Run, Steps } from '../run/run.js'
import { inputsOn, type Problem } from './problem.js'

/** Round the box, in units of √ε. The window ends at the first grid point beyond. */
const MARGIN = 0.5
/** A larger share of the cells saves too little. */
const LARGEST_SHARE = 0.6
/** If the proof fails, d restarts outside the window from this share of its greatest value. */
const LOG_OUTSIDE = -10

export class Window {
  private listed: Int32Array | undefined

  constructor(
    readonly problem: Problem,
    private readonly whole: Grid,
    /** The index of the window's first point on each axis. */
    private readonly corner: readonly number[],
  ) {}

  /** Where its cells lie in the whole grid. */
  private get cells(): Int32Array {
    if (this.listed) return this.listed
    const grid = this.problem.geometry.columns as Grid
    const cells = new Int32Array(sizeOf(grid))
    this.whole.axes.forEach(({ length }, a) => {
      const index = indexAlong(shapeOf(grid), a)
      for (let i = 0; i < cells.length; i++) cells[i] = cells[i] * length + this.corner[a] + index(i)
    })
    return (this.listed = cells)
  }

  *narrow(run: Run, whole: Field, part: Field): Steps<void> {
    const logs = yield* run.download(whole)
    run.assign(
      part,
      pick(this.cells, whole.size, (cell) => logs[cell]),
    )
  }

  /** With 0 outside. */
  *widen(run: Run, part: Field, whole: Field): Steps<void> {
    run.assign(whole, spreadLogs(this.cells, whole.size, yield* run.download(part)))
  }

  /** A zero in d would stay one for ever. */
  *fillOutside(run: Run, d: Field): Steps<void> {
    const logs = yield* run.download(d)
    const floor = extremes(logs)[1] + LOG_OUTSIDE
    run.assign(
      d,
      logs.map((log) => (log > -Infinity ? log : floor)),
    )
  }
}

/** The problem's window, if it has one that is worth the detour. */
export function windowOf(problem: Problem): Window | undefined {
  const { geometry, inputs, cost, method } = problem
  if (method === 'ibp' || geometry.kind !== 'separable') return undefined
  const { columns: whole, epsilon } = geometry
  const occupied = inputs.map(({ masses }) => occupiedPart(masses).cells)
  const ranges = whole.axes.map((axis, a) => {
    const spans = inputs.map((input, k) => spanAlong(input.geometry.rows as Positioned, occupied[k], a))
    const [low, high] = [0, 1].map((end) => sumOver(inputs.length, (k) => inputs[k].weight * spans[k][end]))
    const before = axis.findLastIndex((x) => x < low - MARGIN * Math.sqrt(epsilon))
    const after = axis.findIndex((x) => x > high + MARGIN * Math.sqrt(epsilon))
    return [Math.max(before, 0), after < 0 ? axis.length : after + 1]
  })
  const grid: Grid = { kind: 'grid', axes: whole.axes.map((axis, a) => axis.slice(...ranges[a])) }
  if (sizeOf(grid) > LARGEST_SHARE * sizeOf(whole)) return undefined

  return new Window(
    { ...problem, geometry: geometryOf(grid, grid, cost, epsilon), inputs: inputsOn(problem, grid, epsilon) },
    whole,
    ranges.map(([first]) => first),
  )
}
