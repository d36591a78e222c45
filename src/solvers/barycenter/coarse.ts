// A grid much finer than √ε holds little that K can see, so most of the sweeps can be spent on a coarser one.
import { apply, fromLogs, geometricMean, kernel, over, pow } from '../../fields/algebra.js'
import { geometryOf } from '../../geometry/geometry-of.js'
import type { Vector } from '../../measures/checks.js'
import { indexAlong } from '../../measures/positions.js'
import { sameSupport, shapeOf, sizeOf, type Grid } from '../../measures/support.js'
import { extremes, sum, tabulate } from '../../measures/vectors.js'
import type { Run, Steps } from '../run/run.js'
import { weightsOf } from '../transport/plan.js'
import { towards } from '../transport/sinkhorn.js'
import type { Problem } from './problem.js'
import { settingOf, type Setting } from './setting.js'
import type { Guess, Solver } from './solution.js'

/** A coarse cell is at most this wide, in units of √ε. */
const COARSE_STEP = 0.42
/** Below either of these the detour saves too little. */
const LEAST_CELLS = 2 ** 14
const LEAST_REDUCTION = 4
/** Merging cells moves the answer by about this much, so the coarse one need be no better. */
const COARSE_TOLERANCE = 2e-4
const COARSE_SWEEPS = 500

interface Coarsening {
  readonly problem: Problem
  readonly grid: Grid
  /** The fine cells in each coarse one. */
  readonly counts: Float64Array
  /** The widest coarse cell. */
  readonly width: number
}

const widestStep = (axis: Vector) => Math.max(0, extremes(axis.subarray(1).map((x, i) => x - axis[i]))[1])

/** Each block of `stride` points gives way to its mean. */
const thinned = (axis: Vector, stride: number) =>
  tabulate(Math.ceil(axis.length / stride), (i) => {
    const block = axis.subarray(i * stride, (i + 1) * stride)
    return sum(block) / block.length
  })

/** A grid with its cells merged into blocks of `strides`. */
function blocksOf(fine: Grid, epsilon: number) {
  const strides = fine.axes.map((axis) =>
    Math.min(axis.length, Math.max(1, Math.floor((COARSE_STEP * Math.sqrt(epsilon)) / widestStep(axis)))),
  )
  const grid: Grid = { kind: 'grid', axes: fine.axes.map((axis, a) => thinned(axis, strides[a])) }
  return { fine, strides, grid }
}

/** The sum over each block, for each of these; `undefined` counts the cells. */
function totalsOver({ fine, grid, strides }: ReturnType<typeof blocksOf>, lists: readonly (Vector | undefined)[]) {
  const blocks = new Int32Array(sizeOf(fine))
  grid.axes.forEach(({ length }, a) => {
    const index = indexAlong(shapeOf(fine), a)
    for (let cell = 0; cell < blocks.length; cell++)
      blocks[cell] = blocks[cell] * length + Math.floor(index(cell) / strides[a])
  })
  return lists.map((values) => {
    const totals = new Float64Array(sizeOf(grid))
    for (let cell = 0; cell < blocks.length; cell++) totals[blocks[cell]] += values ? values[cell] : 1
    return totals
  })
}

/** The same problem with blocks of cells merged, if that is worth it. */
export function coarsen(problem: Problem): Coarsening | undefined {
  const { geometry, inputs, cost } = problem
  const [{ geometry: across }] = inputs
  if (across.kind !== 'separable' || sizeOf(across.columns) < LEAST_CELLS) return undefined
  if (!inputs.every((input) => sameSupport(input.geometry.rows, across.rows))) return undefined
  const { epsilon } = geometry
  const [rows, columns] = [blocksOf(across.rows, epsilon), blocksOf(across.columns, epsilon)]
  const { grid, strides } = columns
  if (sizeOf(grid) * LEAST_REDUCTION > sizeOf(across.columns)) return undefined

  const coarse = geometryOf(rows.grid, grid, cost, epsilon)
  const merged = totalsOver(
    rows,
    inputs.map(({ masses }) => masses),
  )
  return {
    problem: {
      ...problem,
      geometry: geometryOf(grid, grid, cost, epsilon),
      inputs: inputs.map((input, k) => ({ ...input, masses: merged[k], geometry: coarse })),
    },
    grid,
    counts: totalsOver(columns, [undefined])[0],
    width: Math.max(...across.columns.axes.map((axis, a) => widestStep(axis) * strides[a])),
  }
}

/** The coarse problem's solution, carried to the fine grid. */
function* refined(run: Run, solve: Solver, fine: Setting, { problem, grid, counts, width }: Coarsening): Steps<Guess> {
  const rough = run.detour(Math.max(run.tolerance, COARSE_TOLERANCE), COARSE_SWEEPS)
  const { b, alpha } = yield* solve(rough, settingOf(rough, problem))
  const a = fine.plans.map(({ masses, geometry, rows }, k) =>
    over(masses, apply(kernel(geometryOf(geometry.rows, grid, fine.cost, geometry.epsilon), rows), b[k])),
  )
  // A smooth interpolation: F cannot see the edges of blocks, so no sweep would ever remove them.
  const smooth = kernel(geometryOf(fine.geometry.columns, grid, fine.cost, 0.5 * width ** 2))
  const fineAlpha = over(apply(smooth, alpha), apply(smooth, fromLogs(counts.map(Math.log))))
  const { pushed } = towards(fine.plans, fineAlpha).sweep(a)
  return { a, d: over(pow(fineAlpha, 1 + fine.damping), geometricMean(pushed, weightsOf(fine.plans))) }
}

/** Starts from the solution on a coarser grid. */
export const coarseFirst =
  (solve: Solver): Solver =>
  (run, setting, start) => {
    const coarsening = start ? undefined : coarsen(setting)
    return solve(run, setting, coarsening ? refined(run, solve, setting, coarsening) : start)
  }
