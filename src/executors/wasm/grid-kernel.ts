import type { SeparableGeometry } from '../../geometry/geometry.js'
import type { Cells } from '../../measures/occupied.js'
import { extremes, productOf, sumOver } from '../../measures/vectors.js'
import { AxisPass, runPasses } from './axis-pass.js'
import type { Arena } from './heap.js'
import type { Operator, Operators } from './operator.js'
import { padded, SCALE } from './layout.js'
import { entries, ENTRY_WORK, paddedEntries, type Machine } from './machine.js'
import { centredAndScaled } from '../../geometry/scaled.js'
import { PlainFirst } from './plain-first.js'
import { cheapestPlainPasses, measureRoute } from './routes.js'
import type { SmallGridJob } from './small-grids.js'
import { subGrid, type SubGrid } from '../../geometry/sub-grid.js'

/** `count` chosen cells, listed at address `cells` (0 for all), in a sub-grid of `box` cells. */
interface Side {
  readonly count: number
  readonly cells: number
  readonly box: number
}

/** Up to this many cells, threads do better with a grid each than with a share of every pass. */
const SMALL_GRID = 2 ** 17

/** K, axis by axis. */
class GridOperator implements Operator {
  private readonly plainPasses: readonly AxisPass[]
  private readonly bufferSize: number
  /** Of the two buffers of a plain product. Only chosen cells need a whole grid there. */
  private readonly plainSizes: readonly number[]
  private readonly work: number
  private readonly scratch: number
  private recipe = 0
  private readonly plainFirst: PlainFirst

  constructor(
    private readonly machine: Machine,
    private readonly arena: Arena,
    /** Last axis first. */
    private readonly passes: readonly AxisPass[],
    private readonly from: Side,
    private readonly to: Side,
  ) {
    this.plainPasses = cheapestPlainPasses(passes, from.box)
    const [plain, stable] = [this.plainPasses, passes].map((route) => measureRoute(route, from.box))
    this.bufferSize = padded(Math.max(plain.largest, stable.largest))
    const between = [...(from.cells ? [from.box] : []), ...plain.sizes.slice(0, to.cells ? undefined : -1)]
    this.plainSizes = [0, 1].map((turn) => padded(Math.max(0, ...between.filter((_, i) => i % 2 === turn))))
    this.work = plain.work + ENTRY_WORK * (from.count + to.count)
    this.scratch = 2 * this.bufferSize + Math.max(...this.plainPasses.map((pass) => pass.scratch))
    this.plainFirst = new PlainFirst(this.plainPasses.every((pass) => pass.isTabulated) ? 0 : Infinity)
  }

  apply(out: number, x: number): void {
    if (!this.plainFirst.tries(() => this.applyPlain(out, x))) this.applyStable(out, x)
  }

  asJob(out: number, x: number): SmallGridJob | undefined {
    const { plainPasses: passes, from, to, bufferSize, work, scratch } = this
    if (this.plainFirst.isPaused || bufferSize > SMALL_GRID) return undefined
    this.recipe ||= this.arena.storeWords([
      ...[bufferSize, from.count, from.cells, from.box, to.count, to.cells, passes.length],
      ...passes.flatMap((pass) => [pass.plainTable, pass.sources.length, pass.targets.length]),
    ])
    const finish = (least: number) => this.plainFirst.accepts(least) || this.applyStable(out, x)
    return { recipe: this.recipe, out, x, work, scratch, finish }
  }

  scaledCost(a: number, b: number): number {
    const { machine, to } = this
    return sumOver(this.passes.length, (axis) => {
      const logs = this.stableSums(b, this.passes[axis]) / 8
      const { floats, words } = machine.heap
      return sumOver(to.count, (i) =>
        Math.exp(floats[a / 8 + i] + floats[logs + (to.cells ? words[to.cells / 4 + i] : i)]),
      )
    })
  }

  private applyStable(out: number, x: number): void {
    const { heap } = this.machine
    // One part of a signed vector is often 0 everywhere.
    if (this.machine.greatest(x, this.from.count) === -Infinity) {
      heap.view(out, this.to.count).fill(-Infinity)
      return
    }
    const logs = this.stableSums(x)
    if (this.to.cells) this.machine.run('gather', entries(this.to.count), out, logs, this.to.cells)
    else heap.floats.set(heap.view(logs, this.to.count), out / 8)
  }

  /** Gives the least plain sum. */
  private applyPlain(out: number, x: number): number {
    const { machine, from, to } = this
    const buffers = this.plainSizes.map((size, i) => machine.buffers[i].reserve(size))
    const [shift, input] = [machine.greatest(x, from.count), this.spread(buffers[0], x)]
    const run = (pass: AxisPass, target: number, source: number, lines: number) =>
      pass.runPlain(target, source, lines, pass === this.plainPasses[0] ? shift : undefined)
    let sums = runPasses(this.plainPasses, buffers, input, from.box, run, to.cells ? undefined : out)
    if (to.cells) {
      machine.run('gather', entries(to.count), out, sums, to.cells)
      sums = out
    }
    machine.pad(sums, to.count, 2 ** SCALE)
    const [least] = extremes(machine.run('logarithm', paddedEntries(to.count), out, sums, shift))
    machine.pad(out, to.count, -Infinity)
    return least
  }

  private stableSums(x: number, costly?: AxisPass): number {
    const input = this.spread(this.buffers()[0], x)
    return runPasses(this.passes, this.buffers(), input, this.from.box, (pass, ...rest) =>
      pass.runStable(...rest, pass === costly),
    )
  }

  private buffers(): number[] {
    return this.machine.buffers.map((buffer) => buffer.reserve(this.bufferSize))
  }

  /** The address of `x` laid out over the whole sub-grid. */
  private spread(buffer: number, x: number): number {
    const { machine, from } = this
    if (!from.cells) return x
    machine.run('fill', paddedEntries(from.box), buffer, -Infinity)
    machine.run('scatter', entries(from.count), buffer, x, from.cells)
    return buffer
  }
}

export function gridOperators(
  machine: Machine,
  arena: Arena,
  geometry: SeparableGeometry,
  rowCells: Cells,
  columnCells: Cells,
): Operators {
  const [rows, columns] = [subGrid(geometry.rows, rowCells), subGrid(geometry.columns, columnCells)]
  const sideOf = ({ axes, cells }: SubGrid): Side => {
    const box = productOf(axes.map((axis) => axis.length))
    return { count: cells?.length ?? box, cells: arena.storeWords(cells), box }
  }
  const [rowSide, columnSide] = [sideOf(rows), sideOf(columns)]
  const scale = 1 / Math.sqrt(geometry.epsilon)
  const positions = rows.axes.map((axis, a) => centredAndScaled(axis, columns.axes[a], scale)).reverse()
  return {
    forward: new GridOperator(
      machine,
      arena,
      positions.map(([x, y]) => new AxisPass(machine, arena, y, x)),
      columnSide,
      rowSide,
    ),
    backward: new GridOperator(
      machine,
      arena,
      positions.map(([x, y]) => new AxisPass(machine, arena, x, y)),
      rowSide,
      columnSide,
    ),
  }
}
