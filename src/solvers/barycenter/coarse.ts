// A grid much finer than √ε holds little that K can see, so most of the sweeps can be spent on a coarser one.
import { geometryOf } from '../../geometry/geometry-of.js'
import type { Vector } from '../../measures/checks.js'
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

/** A grid with its cells merged into blocks of `strides`. */
class Blocks {
  readonly strides: readonly number[]
  readonly grid: Grid

  constructor(
    private readonly fine: Grid,
    epsilon: number,
  ) {
    this.strides = fine.axes.map((axis) =>
      Math.min(axis.length, Math.max(1, Math.floor((COARSE_STEP * Math.sqrt(epsilon)) / widestStep(axis)))),
    )
    this.grid = { kind: 'grid', axes: fine.axes.map((axis, a) => thinned(axis, this.strides[a])) }
  }

  /** The sum over each block, for each of these; `undefined` counts the cells. */
  totals(lists: readonly (Vector | undefined)[]): Float64Array[] {
    const { fine, grid, strides } = this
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
}

/** The same problem with blocks of cells merged, if that is worth it. */
export function coarsen(problem: Problem): Coarsening | undefined {
  const { geometry, inputs, cost } = problem
  const [{ geometry: across }] = inputs
  if (across.kind !== 'separable' || sizeOf(across.columns) < LEAST_CELLS) return undefined
  if (!inputs.every((input) => sameSupport(input.geometry.rows, across.rows))) return undefined
  const { epsilon } = geometry
  const [rows, columns] = [new Blocks(across.rows, epsilon), new Blocks(across.columns, epsilon)]
  const { grid, strides } = columns
  if (sizeOf(grid) * LEAST_REDUCTION > sizeOf(across.columns)) return undefined

  const coarse = geometryOf(rows.grid, grid, cost, epsilon)
  const merged = rows.totals(inputs.map(({ masses }) => masses))
  return {
    problem: {
      ...problem,
      geometry: geometryOf(grid, grid, cost, epsilon),
      inputs: inputs.map((input, k) => ({ ...input, masses: merged[k], geometry: coarse })),
    },
    grid,
    counts: columns.totals([undefined])[0],
    width: Math.max(...across.columns.axes.map((axis, a) => widestStep(axis) * strides[a])),
  }
}

/** Sets the fine sweep's a_k and d from the solved coarse one. */
export function refine(fine: Sweep, coarse: Sweep, { grid, counts, width }: Coarsening): void {
  const { workspace, problem, d, target, pooled } = fine
  fine.plans.forEach(({ a, masses, geometry, rows }, k) => {
    const kernel = workspace.kernel(geometryOf(geometry.rows, grid, problem.cost, geometry.epsilon), rows.cells)
    workspace.apply([{ out: a, kernel, x: coarse.plans[k].b }])
    workspace.multiply(a, [
      [masses, 1],
      [a, -1],
    ])
    workspace.free(kernel)
  })
  if (problem.method === 'ibp') return

  // A smooth interpolation: F cannot see the edges of blocks, so no sweep would ever remove them.
  const kernel = workspace.kernel(geometryOf(problem.geometry.columns, grid, problem.cost, 0.5 * width ** 2))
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
