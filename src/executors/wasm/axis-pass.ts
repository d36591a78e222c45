import type { Gaussian, Span } from './factors.js'
import type { Arena } from './heap.js'
import { SCALE } from './layout.js'
import { entries, paddedEntries, type Machine } from './machine.js'

/**
 * 32 MiB. A longer pair of axes runs without tables, which saves that memory but takes an exponential for each term.
 */
const MAX_TABLE_ENTRIES = 2 ** 22
/** A stabilised block's table spans e^±this at most, which keeps its products normal floats. */
const MAX_TILT = 300
/** The longest that fits is used. A longer block needs fewer exponentials, but its table spans a wider range. */
const BLOCK_LENGTHS = [32, 16, 8, 4]
/** Past this exponent a plain entry is 0. */
const UNDERFLOW = 700

/** For each tile of four targets: the first source that counts, and how many do. */
function bandsOf(sources: Float64Array, targets: Float64Array, counting: (target: number) => Span): Int32Array {
  const bands = new Int32Array(2 * Math.ceil(targets.length / 4))
  for (let i = 0, first = 0, end = 0; i < targets.length; i += 4) {
    const [least, greatest] = [counting(targets[i])[0], counting(targets[Math.min(i + 3, targets.length - 1)])[1]]
    while (first < sources.length && sources[first] < least) first++
    while (end < sources.length && sources[end] <= greatest) end++
    bands[i / 2] = first
    bands[i / 2 + 1] = end - first
  }
  return bands
}

/** The kernel along one axis of a grid. Positions are in units of √ε. Tables are built when first needed. */
export class AxisPass {
  readonly inputs: number
  readonly outputs: number
  /** The entries of the plain table. */
  readonly terms: number
  private readonly bands: Int32Array
  private plain = 0
  private stable?: { sources: number; targets: number; block: number; table: number }

  constructor(
    readonly machine: Machine,
    readonly arena: Arena,
    readonly sources: Float64Array,
    readonly targets: Float64Array,
    /** For plain values. */
    private readonly gaussian: Gaussian = { sharpness: 1, logWeight: 0 },
    /** The sources that count for a target. */
    counting?: (target: number) => Span,
  ) {
    const reach = Math.sqrt(UNDERFLOW / gaussian.sharpness)
    this.inputs = sources.length
    this.outputs = targets.length
    this.bands = bandsOf(sources, targets, counting ?? ((x) => [x - reach, x + reach]))
    this.terms = this.bands.reduce((total, count, i) => total + (i % 2) * 4 * count, 0)
  }

  get isTabulated(): boolean {
    return this.terms <= MAX_TABLE_ENTRIES
  }

  /** The bands, and then their entries in tiles of four outputs. */
  get plainTable(): number {
    if (this.plain) return this.plain
    const { arena, bands, sources, targets } = this
    const { sharpness, logWeight } = this.gaussian
    const header = 2 * Math.ceil(bands.length / 4)
    const address = arena.allocate(header + this.terms)
    arena.heap.words.set(bands, address / 4)
    const logs = arena.heap.view(address + 8 * header, this.terms)
    for (let tile = 0, next = 0; next < logs.length; tile++) {
      for (let j = bands[2 * tile]; j < bands[2 * tile] + bands[2 * tile + 1]; j++)
        for (let i = 4 * tile; i < 4 * tile + 4; i++)
          logs[next++] = logWeight - sharpness * (targets[Math.min(i, targets.length - 1)] - sources[j]) ** 2
    }
    this.machine.run('exponentiate', entries(this.terms), address + 8 * header, address + 8 * header, 0, SCALE)
    return (this.plain = address)
  }

  /** The float64s that a thread needs for its panels. */
  get scratch(): number {
    return 8 * this.sources.length + 32
  }

  /** On plain values, which may underflow. With a `shift`, x holds their logarithms plus that. */
  runPlain(out: number, x: number, lines: number, shift?: number): void {
    const [extent, sizes] = [this.extent(lines, this.terms), [lines, this.inputs, this.outputs] as const]
    this.machine.run('plainPass', extent, out, x, this.plainTable, ...sizes, +(shift !== undefined), shift ?? 0)
  }

  /** On logarithms. With `costly`, each term is weighed by its cost along this axis. */
  runStable(out: number, x: number, lines: number, costly: boolean): void {
    const { sources, targets, block, table } = (this.stable ??= this.prepareStable())
    const sizes = [lines, this.sources.length, this.targets.length] as const
    this.machine.run(
      'stablePass',
      this.extent(lines, this.inputs * this.outputs),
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

  private extent(lines: number, terms: number) {
    // Two panels fill a cache line of the output, which two threads should not share.
    return {
      items: Math.ceil(lines / 4),
      workPerItem: 4 * (terms + this.inputs + this.outputs),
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
    const block = (this.inputs * this.outputs <= MAX_TABLE_ENTRIES ? BLOCK_LENGTHS.find(fits) : undefined) ?? 1
    const slopes = targets.map((_, i) => 2 * offsetInBlock(i, block))
    const table = block > 1 ? this.table((i, source) => slopes[i] * (source - (first + last) / 2)) : 0
    return { sources: this.arena.store(sources), targets: this.arena.store(targets), block, table }
  }

  /** exp(logEntry(output, source)), in tiles of four outputs. */
  private table(logEntry: (output: number, source: number) => number): number {
    const { sources, targets } = this
    const size = Math.ceil(targets.length / 4) * 4 * sources.length
    const address = this.arena.allocate(size)
    const logs = this.arena.heap.view(address, size).fill(0)
    for (let i = 0; i < targets.length; i++) {
      const start = (i - (i % 4)) * sources.length + (i % 4)
      for (let j = 0; j < sources.length; j++) logs[start + 4 * j] = logEntry(i, sources[j])
    }
    this.machine.run('exponentiate', paddedEntries(size), address, address, 0, 0)
    return address
  }
}

/** Runs passes over a grid of `cells` at `input`, back and forth between two buffers. Gives the address of the result, which is `last` if that is given. */
export function runPasses(
  passes: readonly AxisPass[],
  [first, second]: readonly number[],
  input: number,
  cells: number,
  run: (pass: AxisPass, target: number, source: number, lines: number) => void,
  last?: number,
): number {
  let [source, size] = [input, cells]
  for (const pass of passes) {
    const target = (pass === passes.at(-1) && last) || (source === first ? second : first)
    const lines = size / pass.sources.length
    run(pass, target, source, lines)
    source = target
    size = lines * pass.targets.length
  }
  return source
}
