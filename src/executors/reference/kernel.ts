import { costFunction, type Geometry } from '../../geometry/geometry.js'
import type { Vector } from '../../measures/checks.js'
import { pick, spreadLogs, type Cells } from '../../measures/occupied.js'
import { shapeOf, sizeOf, type Grid } from '../../measures/support.js'
import { productOf, sumOver } from '../../measures/vectors.js'
import type { Kernel } from '../workspace.js'
import { logSumExp } from './log-sum-exp.js'

/** Every argument and result here is a vector of logarithms. */
export interface ReferenceKernel extends Kernel {
  apply(x: Float64Array): Float64Array
  applyTransposed(x: Float64Array): Float64Array
  transportCost(a: Float64Array, b: Float64Array): number
}

type LogEntry = (squaredDistance: number, axis: number) => number

/** Sums `x`, of the given shape, against a one-dimensional kernel along one axis. */
function applyAlong(x: Float64Array, shape: number[], axis: number, from: Vector, to: Vector, logEntry: LogEntry) {
  const [outer, inner] = [productOf(shape.slice(0, axis)), productOf(shape.slice(axis + 1))]
  const out = new Float64Array(outer * to.length * inner)
  const terms = new Float64Array(from.length)
  to.forEach((position, i) => {
    const logKernel = from.map((source) => logEntry((position - source) ** 2, axis))
    for (let o = 0; o < outer; o++) {
      for (let n = 0; n < inner; n++) {
        for (let j = 0; j < from.length; j++) terms[j] = logKernel[j] + x[(o * from.length + j) * inner + n]
        out[(o * to.length + i) * inner + n] = logSumExp(terms)
      }
    }
  })
  return out
}

function applyAxisByAxis(
  x: Float64Array,
  [from, fromCells]: [Grid, Cells],
  [to, toCells]: [Grid, Cells],
  logEntry: LogEntry,
) {
  const shape = shapeOf(from)
  let logs = spreadLogs(fromCells, sizeOf(from), x)
  for (let axis = 0; axis < shape.length; axis++) {
    logs = applyAlong(logs, shape, axis, from.axes[axis], to.axes[axis], logEntry)
    shape[axis] = to.axes[axis].length
  }
  return pick(toCells, logs.length, (cell) => logs[cell])
}

export function referenceKernel(geometry: Geometry, rowCells: Cells, columnCells: Cells): ReferenceKernel {
  const { epsilon } = geometry
  const sizes = {
    rows: rowCells?.length ?? sizeOf(geometry.rows),
    columns: columnCells?.length ?? sizeOf(geometry.columns),
  }
  if (geometry.kind === 'separable') {
    const rows: [Grid, Cells] = [geometry.rows, rowCells]
    const columns: [Grid, Cells] = [geometry.columns, columnCells]
    const gibbs: LogEntry = (cost) => -cost / epsilon
    return {
      ...sizes,
      apply: (x) => applyAxisByAxis(x, columns, rows, gibbs),
      applyTransposed: (x) => applyAxisByAxis(x, rows, columns, gibbs),
      // C is a sum over the axes, and each term of K ⊙ C is separable.
      transportCost: (a, b) =>
        sumOver(geometry.rows.axes.length, (costly) => {
          const weighted: LogEntry = (cost, axis) => -cost / epsilon + (axis === costly ? Math.log(cost) : 0)
          const logs = applyAxisByAxis(b, columns, rows, weighted)
          return sumOver(a.length, (i) => Math.exp(a[i] + logs[i]))
        }),
    }
  }
  const costBetween = costFunction(geometry)
  const cost = (i: number, j: number) => costBetween(rowCells?.[i] ?? i, columnCells?.[j] ?? j)
  return {
    ...sizes,
    apply: (x) => new Float64Array(sizes.rows).map((_, i) => logSumExp(x.map((log, j) => log - cost(i, j) / epsilon))),
    applyTransposed: (x) =>
      new Float64Array(sizes.columns).map((_, j) => logSumExp(x.map((log, i) => log - cost(i, j) / epsilon))),
    transportCost: (a, b) =>
      sumOver(a.length, (i) => sumOver(b.length, (j) => cost(i, j) * Math.exp(a[i] + b[j] - cost(i, j) / epsilon))),
  }
}
