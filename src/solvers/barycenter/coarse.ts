// A grid much finer than √ε holds little that K can see, so most of the sweeps can be spent on a coarser one.
import { geometryOf } from '../../geometry/geometry.js'
import type { Vector } from '../../measures/checks.js'
import { occupiedPart } from '../../measures/occupied.js'
import { indexAlong } from '../../measures/positions.js'
import { sameSupport, shapeOf, sizeOf, type Grid } from '../../measures/support.js'
import { extremes, sum, tabulate } from '../../measures/vectors.js'
import type { Problem } from './problem.js'
import type { Sweep } from './sweep.js'

/** A coarse cell is at most this wide, in units of √ε. */
const COARSE_STEP = 0.42
/** Below either of these the detour saves too little. */
const LEAST_CELLS = 2 ** 14
const LEAST_REDUCTION = 4

export interface Coarsening {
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

/** The same problem with blocks of cells merged, if that is worth it. */
export function coarsen(problem: Problem): Coarsening | undefined {
  const { geometry, inputs, cost } = problem
  if (geometry.kind !== 'separable' || sizeOf(geometry.columns) < LEAST_CELLS) return undefined
  const fine = geometry.columns
  if (!inputs.every((input) => sameSupport(input.geometry.rows, fine))) return undefined
  const strides = fine.axes.map((axis) =>
    Math.min(axis.length, Math.max(1, Math.floor((COARSE_STEP * Math.sqrt(geometry.epsilon)) / widestStep(axis)))),
  )
  const grid: Grid = { kind: 'grid', axes: fine.axes.map((axis, a) => thinned(axis, strides[a])) }
  if (sizeOf(grid) * LEAST_REDUCTION > sizeOf(fine)) return undefined

  const blocks = new Int32Array(sizeOf(fine))
  grid.axes.forEach(({ length }, a) => {
    const index = indexAlong(shapeOf(fine), a)
    for (let cell = 0; cell < blocks.length; cell++)
      blocks[cell] = blocks[cell] * length + Math.floor(index(cell) / strides[a])
  })
  function merged(masses?: Vector): Float64Array {
    const totals = new Float64Array(sizeOf(grid))
    for (let cell = 0; cell < blocks.length; cell++) totals[blocks[cell]] += masses ? masses[cell] : 1
    return totals
  }
  const coarse = geometryOf(grid, grid, cost, geometry.epsilon)
  return {
    problem: {
      ...problem,
      geometry: coarse,
      inputs: inputs.map((input) => ({ ...input, masses: merged(input.masses), geometry: coarse })),
    },
    grid,
    counts: merged(),
    width: Math.max(...fine.axes.map((axis, a) => widestStep(axis) * strides[a])),
  }
}

/** Sets the fine sweep's a_k and d from the solved coarse one. */
export function refine(fine: Sweep, coarse: Sweep, { grid, counts, width }: Coarsening): void {
  const { workspace, problem, d, target, pooled } = fine
  const between = (epsilon: number) => geometryOf(problem.geometry.columns, grid, problem.cost, epsilon)
  fine.plans.forEach(({ a, masses }, k) => {
    const kernel = workspace.kernel(between(problem.geometry.epsilon), occupiedPart(problem.inputs[k].masses).cells)
    workspace.apply([{ out: a, kernel, x: coarse.plans[k].b }])
    workspace.multiply(a, [
      [masses, 1],
      [a, -1],
    ])
    workspace.free(kernel)
  })
  if (problem.method === 'ibp') return

  // A smooth interpolation: F cannot see the edges of blocks, so no sweep would ever remove them.
  const kernel = workspace.kernel(between(0.5 * width ** 2))
  const cells = workspace.upload(counts.map(Math.log))
  workspace.apply([
    { out: target, kernel, x: coarse.target },
    { out: d, kernel, x: cells },
  ])
  fine.pool()
  workspace.multiply(d, [
    [target, 1],
    [d, -1],
    [pooled, -1],
  ])
  workspace.free(kernel, cells)
}
