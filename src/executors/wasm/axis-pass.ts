import type { Arena } from './heap.js'
import { SCALE } from './layout.js'
import { paddedEntries, type Machine } from './machine.js'
import { LOG_MIDPOINT_WEIGHT, midpoints } from './midpoints.js'

/** 32 MiB. A longer pair of axes runs without tables. */
const MAX_TABLE_ENTRIES = 2 ** 22
/** A stabilised block's table spans e^±this at most, which keeps its products normal floats. */
const MAX_TILT = 300
const BLOCK_LENGTHS = [32, 16, 8, 4]

/** The kernel along one axis of a grid. Positions are in units of √ε. Tables are built when first needed. */
export class AxisPass {
  readonly tabulated: boolean
  private plain = 0
  private stable?: { sources: number; targets: number; block: number; table: number }

  constructor(
    private readonly machine: Machine,
    private readonly arena: Arena,
    readonly sources: Float64Array,
    readonly targets: Float64Array,
    /** The logarithm of an entry, for plain values. */
    private readonly logEntry = (squaredDistance: number) => -squaredDistance,
  ) {
    this.tabulated = sources.length * targets.length <= MAX_TABLE_ENTRIES
  }

  /** The two plain passes, to the midpoints and from them, that together equal this one. */
  halves(): [AxisPass, AxisPass] {
    const { machine, arena, sources, targets } = this
    const between = midpoints(sources, targets)
    const half = (squaredDistance: number) => LOG_MIDPOINT_WEIGHT / 2 - 2 * squaredDistance
    return [new AxisPass(machine, arena, sources, between, half), new AxisPass(machine, arena, between, targets, half)]
  }

  get plainTable(): number {
    return (this.plain ||= this.table(SCALE, (i, source) => this.logEntry((this.targets[i] - source) ** 2)))
  }

  /** The float64s that a thread needs for its panels. */
  get scratch(): number {
    return 8 * this.sources.length + 32
  }

  /** On plain values, which may underflow. */
  runPlain(out: number, x: number, lines: number): void {
    this.machine.run(
      'plainPass',
      this.extent(lines),
      out,
      x,
      this.plainTable,
      lines,
      this.sources.length,
      this.targets.length,
    )
  }

  /** On logarithms. With `costly`, each term is weighed by its cost along this axis. */
  runStable(out: number, x: number, lines: number, costly: boolean): void {
    const { sources, targets, block, table } = (this.stable ??= this.prepareStable())
    const sizes = [lines, this.sources.length, this.targets.length] as const
    this.machine.run(
      'stablePass',
      this.extent(lines),
      out,
      x,
      table,
      ...sizes,
      sources,
      targets,
      costly ? 1 : block,
      +costly,
    )
  }

  private extent(lines: number) {
    // Two panels fill a cache line of the output, which two threads should not share.
    return {
      items: Math.ceil(lines / 4),
      workPerItem: 4 * this.sources.length * this.targets.length,
      scratch: this.scratch,
      step: 2,
    }
  }

  private prepareStable() {
    const { sources, targets } = this
    const [first, last] = [sources[0], sources[sources.length - 1]]
    const offsetInBlock = (i: number, block: number) => {
      const start = i - (i % block)
      return targets[i] - (targets[start] + targets[Math.min(start + block, targets.length) - 1]) / 2
    }
    const span = Math.max(last, targets[targets.length - 1]) - Math.min(first, targets[0])
    const fits = (block: number) => targets.every((_, i) => Math.abs(offsetInBlock(i, block)) * span <= MAX_TILT)
    const block = (this.tabulated ? BLOCK_LENGTHS.find(fits) : undefined) ?? 1
    const slopes = targets.map((_, i) => 2 * offsetInBlock(i, block))
    const table = block > 1 ? this.table(0, (i, source) => slopes[i] * (source - (first + last) / 2)) : 0
    return { sources: this.arena.store(sources), targets: this.arena.store(targets), block, table }
  }

  /** exp(logEntry(output, source)) · 2^power, in tiles of four outputs. */
  private table(power: number, logEntry: (output: number, source: number) => number): number {
    const { sources, targets } = this
    const size = Math.ceil(targets.length / 4) * 4 * sources.length
    const address = this.arena.allocate(size)
    const logs = this.arena.heap.view(address, size).fill(0)
    for (let i = 0; i < targets.length; i++) {
      const start = (i - (i % 4)) * sources.length + (i % 4)
      for (let j = 0; j < sources.length; j++) logs[start + 4 * j] = logEntry(i, sources[j])
    }
    this.machine.run('exponentiate', paddedEntries(size), address, address, 0, power)
    return address
  }
}

/** Runs passes over a grid of `cells` at `input`, back and forth between two buffers. Gives the address of the result. */
export function runPasses(
  passes: readonly AxisPass[],
  [first, second]: readonly number[],
  input: number,
  cells: number,
  run: (pass: AxisPass, target: number, source: number, lines: number) => void,
): number {
  let [source, size] = [input, cells]
  for (const pass of passes) {
    const target = source === first ? second : first
    const lines = size / pass.sources.length
    run(pass, target, source, lines)
    source = target
    size = lines * pass.targets.length
  }
  return source
}
