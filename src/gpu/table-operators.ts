// Kernels that are applied from tables: a grid has one table an axis, and a cost matrix is a grid of one axis.
import { costFunction, type AxesGeometry, type MatrixGeometry, type SeparableGeometry } from '../geometry/geometry.js'
import { costBounds } from '../geometry/range.js'
import { subGrid, type SubGrid } from '../geometry/sub-grid.js'
import type { Cells } from '../measures/occupied.js'
import { productOf } from '../measures/vectors.js'
import type { Block } from './buffers.js'
import type { GpuOperator, Keep } from './operator.js'
import { spreadOver, type Queue } from './queue.js'
import { PICK } from './wgsl/elementwise.js'
import { ALONG_AXIS, AXIS_TERM, tileOf } from './wgsl/kernels.js'
import { FEW_THREADS, THREADS } from './wgsl/prelude.js'
import { packLogs, WIDE_BYTES } from './wide.js'

interface Axis {
  readonly inputs: number
  readonly outputs: number
  /** What the terms of a transport cost leave out of each cost. Default 0. */
  readonly leastCost?: number
  cost(output: number, input: number): number
}

/** Where an axis comes in a product. Between two axes the numbers stay factors, which spares their rounding. */
interface Place {
  readonly lines: number
  readonly isFirst: boolean
  readonly isLast: boolean
}

/** One pass, which writes `size` entries. */
interface Stage {
  readonly size: number
  run(out: Block, x: Block): void
}

const turned = ({ inputs, outputs, leastCost, cost }: Axis): Axis => ({
  inputs: outputs,
  outputs: inputs,
  leastCost,
  cost: (j, i) => cost(i, j),
})

function once<A>(make: () => A): () => A {
  let made: A | undefined
  return () => (made ??= make())
}

class StageMaker {
  constructor(
    private readonly queue: Queue,
    private readonly keep: Keep,
    private readonly epsilon: number,
  ) {}

  pick(sources: Int32Array): Stage {
    const size = sources.length
    const list = once(() => this.keep(sources.slice().buffer))
    return {
      size,
      run: (out, x) =>
        this.queue.dispatch({ shader: PICK, ...spreadOver(size), out, inputs: [x, list()], words: [size] }),
    }
  }

  /** `logWeight` gives what each entry of K is multiplied by, from its cost. */
  along(
    { inputs, outputs, cost }: Axis,
    { lines, isFirst, isLast }: Place,
    logWeight: (cost: number) => number = () => 0,
  ): Stage {
    const logEntry = (index: number) => {
      const value = cost(Math.floor(index / inputs), index % inputs)
      return logWeight(value) - value / this.epsilon
    }
    const table = once(() => {
      this.queue.buffers.checkSize(inputs * outputs * WIDE_BYTES)
      return this.keep(packLogs(inputs * outputs, logEntry, true))
    })
    const threads = Math.min(lines, outputs) > tileOf(FEW_THREADS) ? THREADS : FEW_THREADS
    const groups = Math.ceil(lines / tileOf(threads)) * Math.ceil(outputs / tileOf(threads))
    const words = [lines, inputs, outputs, +!isFirst, +!isLast]
    return {
      size: lines * outputs,
      run: (out, x) =>
        this.queue.dispatchSums(
          { shader: ALONG_AXIS, groups, threads, out, inputs: [x, table()], words },
          inputs,
          AXIS_TERM,
        ),
    }
  }

  /** Runs the stages in turn, through two working buffers. */
  chain(stages: readonly Stage[]): (out: Block, x: Block) => void {
    // A power of two, so that kernels of like size share their working buffers.
    const bytes = WIDE_BYTES * 2 ** Math.ceil(Math.log2(Math.max(...stages.map(({ size }) => size))))
    return (out, x) => {
      const { buffers } = this.queue
      const working = stages.slice(1, 3).map(() => buffers.take(bytes))
      stages.forEach((stage, i) =>
        stage.run(i === stages.length - 1 ? out : working[i % 2], i === 0 ? x : working[(i - 1) % 2]),
      )
      for (const block of working.reverse()) buffers.free(block)
    }
  }

  /** `axes` has the fastest first. `from` and `to` say where the chosen cells lie in the grids that the axes span. */
  operator(axes: readonly Axis[], from: Cells, to: Cells): GpuOperator {
    let size = productOf(axes.map(({ inputs }) => inputs))
    const sources = from && new Int32Array(size).fill(-1)
    from?.forEach((cell, i) => sources && (sources[cell] = i))
    const [before, after] = [sources ? [this.pick(sources)] : [], to ? [this.pick(to)] : []]
    const places = axes.map(({ inputs, outputs }, a) => ({
      lines: (size = (size / inputs) * outputs) / outputs,
      isFirst: a === 0,
      isLast: a === axes.length - 1,
    }))
    const passes = axes.map((axis, a) => this.along(axis, places[a]))
    const weighted = (a: number) =>
      passes.with(
        a,
        this.along(axes[a], places[a], (cost) => Math.log(cost - (axes[a].leastCost ?? 0))),
      )
    return {
      apply: this.chain([...before, ...passes, ...after]),
      costTerms: axes.map((_, a) => this.chain([...before, ...weighted(a), ...after])),
      costUnit: 1,
    }
  }
}

export function gridOperators(
  queue: Queue,
  keep: Keep,
  geometry: SeparableGeometry,
  rowCells: Cells,
  columnCells: Cells,
): GpuOperator[] {
  const maker = new StageMaker(queue, keep, geometry.epsilon)
  const [rows, columns] = [subGrid(geometry.rows, rowCells), subGrid(geometry.columns, columnCells)]
  function operator(to: SubGrid, from: SubGrid): GpuOperator {
    const axes = to.axes.map((xs, a): Axis => ({
      inputs: from.axes[a].length,
      outputs: xs.length,
      cost: (i, j) => (xs[i] - from.axes[a][j]) ** 2,
    }))
    return maker.operator(axes.reverse(), from.cells, to.cells)
  }
  return [operator(rows, columns), operator(columns, rows)]
}

export function matrixOperators(
  queue: Queue,
  keep: Keep,
  { matrix, epsilon }: MatrixGeometry,
  rowCells: Cells,
  columnCells: Cells,
  leastCost: number,
): GpuOperator[] {
  const maker = new StageMaker(queue, keep, epsilon)
  const [rows, columns] = [rowCells?.length ?? matrix.length, columnCells?.length ?? matrix[0].length]
  const cost = (i: number, j: number) => matrix[rowCells?.[i] ?? i][columnCells?.[j] ?? j]
  const axis = { inputs: columns, outputs: rows, leastCost, cost }
  return [axis, turned(axis)].map((each) => maker.operator([each], undefined, undefined))
}

export function axesOperators(
  queue: Queue,
  keep: Keep,
  geometry: AxesGeometry,
  rowCells: Cells,
  columnCells: Cells,
): GpuOperator[] {
  const maker = new StageMaker(queue, keep, geometry.epsilon)
  const axes = geometry.axes.toReversed().map((axis): Axis => ({
    inputs: axis.matrix[0].length,
    outputs: axis.matrix.length,
    leastCost: costBounds(axis)[0],
    cost: costFunction(axis),
  }))
  return [maker.operator(axes, columnCells, rowCells), maker.operator(axes.map(turned), rowCells, columnCells)]
}
