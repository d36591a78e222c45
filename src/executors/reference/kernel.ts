import { costAlong, costFunction, isByAxes, type Geometry } from '../../geometry/geometry.js'
import { pick, spreadLogs, type Cells } from '../../measures/occupied.js'
import { shapeOf, sizeOf, type Grid } from '../../measures/support.js'
import { productOf, sumOver, tabulate } from '../../measures/vectors.js'
import type { Kernel } from '../workspace.js'
import { logSumExp } from './log-sum-exp.js'

/** Every argument and result here is a vector of logarithms. */
export interface ReferenceKernel extends Kernel {
  apply(x: Float64Array): Float64Array
  applyTransposed(x: Float64Array): Float64Array
  transportCost(a: Float64Array, b: Float64Array): number
}

/** Of the kernel along one axis, between an output's index and an input's. */
type LogEntry = (axis: number) => (output: number, input: number) => number

/** Sums `x`, of the given shape, against a one-dimensional kernel along one axis. */
function applyAlong(x: Float64Array, shape: number[], axis: number, outputs: number, logEntry: ReturnType<LogEntry>) {
  const [outer, inputs, inner] = [productOf(shape.slice(0, axis)), shape[axis], productOf(shape.slice(axis + 1))]
  const out = new Float64Array(outer * outputs * inner)
  const terms = new Float64Array(inputs)
  for (let i = 0; i < outputs; i++) {
    const logKernel = tabulate(inputs, (j) => logEntry(i, j))
    for (let o = 0; o < outer; o++) {
      for (let n = 0; n < inner; n++) {
        for (let j = 0; j < inputs; j++) terms[j] = logKernel[j] + x[(o * inputs + j) * inner + n]
        out[(o * outputs + i) * inner + n] = logSumExp(terms)
      }
    }
  }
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
    logs = applyAlong(logs, shape, axis, to.axes[axis].length, logEntry(axis))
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
  if (isByAxes(geometry)) {
    const rows: [Grid, Cells] = [geometry.rows, rowCells]
    const columns: [Grid, Cells] = [geometry.columns, columnCells]
    const costs = geometry.rows.axes.map((_, axis) => costAlong(geometry, axis))
    const gibbs: LogEntry = (axis) => (i, j) => -costs[axis](i, j) / epsilon
    /** C is a sum over the axes, and each term of K ⊙ C is separable. Its positive and negative parts go apart. */
    function partOfCost(a: Float64Array, b: Float64Array, costly: number, sign: number) {
      const weighted: LogEntry = (axis) =>
        axis === costly ? (i, j) => gibbs(axis)(i, j) + Math.log(Math.max(sign * costs[axis](i, j), 0)) : gibbs(axis)
      const logs = applyAxisByAxis(b, columns, rows, weighted)
      return sumOver(a.length, (i) => Math.exp(a[i] + logs[i]))
    }
    return {
      ...sizes,
      apply: (x) => applyAxisByAxis(x, columns, rows, gibbs),
      applyTransposed: (x) => applyAxisByAxis(x, rows, columns, (axis) => (j, i) => -costs[axis](i, j) / epsilon),
      transportCost: (a, b) => sumOver(costs.length, (axis) => partOfCost(a, b, axis, 1) - partOfCost(a, b, axis, -1)),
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
