import type { Kernel } from '../executors/workspace.js'
import type { Geometry } from '../geometry/geometry.js'
import { costBounds } from '../geometry/range.js'
import { refuse } from '../measures/errors.js'
import type { Cells } from '../measures/occupied.js'
import { sizeOf } from '../measures/support.js'
import type { Block } from './buffers.js'
import type { GpuOperator, Keep } from './operator.js'
import { pointOperators } from './point-operators.js'
import type { Queue } from './queue.js'
import { axesOperators, gridOperators, matrixOperators } from './table-operators.js'

/** Products of logarithms are exact up to 2²⁴ bits; this leaves room for a few such terms. */
const MAX_COST_OVER_EPSILON = 1e7

export interface GpuKernel extends Kernel {
  readonly forward: GpuOperator
  readonly backward: GpuOperator
  /** What `costTerms` leave out of each cost, so that none is negative. */
  readonly leastCost: number
  /** Its tables, which go up when they are first used. */
  readonly blocks: readonly Block[]
}

/** Gives the least cost. */
export function checkCosts(geometry: Geometry, rowCells: Cells, columnCells: Cells): number {
  const [least, greatest] = costBounds(geometry, rowCells, columnCells)
  const ratio = Math.max(-least, greatest) / geometry.epsilon
  if (ratio > MAX_COST_OVER_EPSILON) {
    refuse(
      'Unsupported',
      `cost/epsilon reaches ${ratio.toExponential(1)}, and the webgpu executor holds 1e7; raise epsilon or use the wasm executor`,
    )
  }
  return least
}

export function gpuKernel(queue: Queue, geometry: Geometry, rowCells: Cells, columnCells: Cells): GpuKernel {
  const least = checkCosts(geometry, rowCells, columnCells)
  const blocks: Block[] = []
  const keep: Keep = (data) => blocks[blocks.push(queue.buffers.store(data)) - 1]
  const leastCost = geometry.kind === 'axes' ? least : geometry.kind === 'matrix' ? Math.min(0, least) : 0
  const [forward, backward] =
    geometry.kind === 'matrix'
      ? matrixOperators(queue, keep, geometry, rowCells, columnCells, leastCost)
      : geometry.kind === 'axes'
        ? axesOperators(queue, keep, geometry, rowCells, columnCells)
        : geometry.kind === 'separable'
          ? gridOperators(queue, keep, geometry, rowCells, columnCells)
          : pointOperators(queue, keep, geometry, rowCells, columnCells)
  const [rows, columns] = [rowCells?.length ?? sizeOf(geometry.rows), columnCells?.length ?? sizeOf(geometry.columns)]
  return { rows, columns, forward, backward, leastCost, blocks }
}
