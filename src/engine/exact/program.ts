import type { Highs, InitOptions, Model } from 'highs'
import { refuse } from '../../measures/errors.js'
import { sum, tabulate } from '../../measures/vectors.js'
import type { Arc, Network } from './network.js'

/** HiGHS's tolerances are absolute and cannot go below 1e-10, so masses and costs are scaled up. */
const SCALE = 2 ** 10
const TOLERANCE = 1e-9
const PRIMAL_SIMPLEX = 4
/**
 * Mass need not move, but earns this when it does, which is more than any move costs. So the program is feasible on any
 * arcs and with any rounding, and on all of them it moves everything.
 */
const REWARD = 1.5

// Not a literal in the import: a bundler for browsers would follow that into Node's built-ins, and fail for everyone.
const PACKAGE = 'highs'
let loading: Promise<Highs> | undefined
/** Its build aborts, with no reason, at the exception that C++ throws for want of memory. Its wrapper has its own words. */
const OUT_OF_MEMORY = /Aborted\(\)|malloc|allocat|out of memory/i

/**
 * The package is 4 MB of WebAssembly, which nobody else should pay for.
 * @internal Its types need `dom`, so ours must not name them.
 */
export function loadHighs(): Promise<Highs> {
  return (loading ??= (
    import(/* @vite-ignore */ /* webpackIgnore: true */ PACKAGE) as Promise<{
      default(options: InitOptions): Promise<Highs>
    }>
  )
    // What it would print of a failure, it also throws.
    .then((module) => module.default({ printErr() {} }))
    .catch((cause: unknown) => {
      loading = undefined
      const reason = String(cause)
      if (/out of memory/i.test(reason))
        refuse('TooLarge', `this machine refused the memory to start HiGHS (${reason})`)
      const remedy = /WebAssembly/.test(reason)
        ? 'it needs WebAssembly to be allowed'
        : 'install it, or in a browser name it in an import map'
      return refuse('Unsupported', `exact methods need the highs package, which did not load (${reason}); ${remedy}`)
    }))
}

export type Flow = readonly [...Arc, mass: number]

export interface Solution {
  /** The measure on the columns. */
  readonly masses: Float64Array
  /** The arcs that carry mass. */
  readonly flows: readonly Flow[]
  /** For each source, the dual variables of its rows, which carry its weight. */
  readonly potentials: readonly Float64Array[]
  /** For a given target, those of the columns. */
  readonly columnPotentials?: Float64Array
}

interface Variable {
  readonly cost: number
  readonly rows: readonly number[]
  readonly entry: number
}

/**
 * The linear program of a network, on the arcs that have been added. A column gets its constraints with its first arc.
 * @internal
 */
export class Program {
  private readonly model: Model
  private readonly firstRows: number[] = []
  private readonly known = new Set<number>()
  private readonly arcs: { arc: Arc; variable: number }[] = []
  /** For each column in use: the first of its constraints, one a source, and the variable that holds its mass. */
  private readonly used = new Map<number, { row: number; variable: number }>()
  private rows = 0
  private variables = 0
  private isBroken = false

  constructor(
    private readonly highs: Highs,
    private readonly network: Network,
  ) {
    this.model = this.guarded(() => highs.createModel())
    this.model.options.set({
      output_flag: false,
      solver: 'ipm',
      primal_feasibility_tolerance: TOLERANCE,
      dual_feasibility_tolerance: TOLERANCE,
    })
    for (const { masses } of network.sources) this.firstRows.push(this.addRows(masses, 'at most'))
    if (network.target) {
      const first = this.addRows(network.target, 'at most')
      network.target.forEach((_, column) => this.used.set(column, { row: first + column, variable: -1 }))
    }
  }

  /** Gives how many were new. */
  add(arcs: readonly Arc[]): number {
    const { sources, columns, cap } = this.network
    const variables: Variable[] = []
    const before = this.known.size
    let newRows = 0
    for (const arc of arcs) {
      const [source, row, column] = arc
      const key = (this.firstRows[source] + row) * columns + column
      if (this.known.has(key)) continue
      this.known.add(key)
      let place = this.used.get(column)
      if (!place) {
        const first = this.rows + newRows
        newRows += sources.length
        this.used.set(column, (place = { row: first, variable: this.variables + variables.length }))
        variables.push({ cost: 0, rows: sources.map((_, k) => first + k), entry: -1 })
      }
      this.arcs.push({ arc, variable: this.variables + variables.length })
      const cost = SCALE * sources[source].weight * (Math.min(sources[source].cost(row, column), cap) - REWARD)
      variables.push({ cost, rows: [this.firstRows[source] + row, place.row + source], entry: 1 })
    }
    if (newRows > 0) this.addRows(new Float64Array(newRows), 'exactly')
    if (variables.length > 0) this.addVariables(variables)
    return this.known.size - before
  }

  solve(): Solution {
    const { model, network } = this
    this.guarded(() => model.run())
    // New arcs leave the solution feasible, which is where the primal simplex method starts.
    model.options.set({ solver: 'simplex', simplex_strategy: PRIMAL_SIMPLEX })
    if (model.getModelStatus() !== this.highs.constants.modelStatus.optimal)
      refuse('ExecutorFailed', `HiGHS ended with status ${model.getModelStatus()} on a feasible linear program`)
    const { colValue, rowDual } = this.guarded(() => model.getSolution())
    const flowOf = (variable: number) => Math.max(colValue[variable], 0) / SCALE
    const dualsFrom = (first: number, count: number) => tabulate(count, (i) => rowDual[first + i] / SCALE)
    let masses = network.target
    if (!masses) {
      const found = new Float64Array(network.columns)
      for (const [column, { variable }] of this.used) found[column] = flowOf(variable)
      const total = sum(found)
      masses = total > 0 ? found.map((mass) => mass / total) : found.with(0, 1)
    }
    return {
      masses,
      flows: this.arcs.map(({ arc, variable }): Flow => [...arc, flowOf(variable)]).filter((flow) => flow[3] > 0),
      potentials: network.sources.map((source, k) =>
        dualsFrom(this.firstRows[k], source.masses.length).map((dual) => dual + source.weight * REWARD),
      ),
      columnPotentials: network.target && dualsFrom(this.rows - network.columns, network.columns),
    }
  }

  dispose(): void {
    if (!this.isBroken) this.model.dispose()
  }

  /** A call that can allocate. One that throws has left HiGHS half way, so the next solve loads it afresh. */
  private guarded<A>(call: () => A): A {
    try {
      return call()
    } catch (cause) {
      this.isBroken = true
      loading = undefined
      if (!OUT_OF_MEMORY.test(String(cause))) refuse('ExecutorFailed', `HiGHS broke down (${String(cause)})`)
      const size = `${Math.ceil(this.highs.memoryBytes / 2 ** 20)} MiB, on ${this.arcs.length} pairs of cells`
      return refuse('TooLarge', `HiGHS ran out of memory at ${size}; use fewer cells, or an entropic method`)
    }
  }

  /** Gives the number of the first. */
  private addRows(masses: Float64Array, sums: 'at most' | 'exactly'): number {
    const sides = masses.map((mass) => SCALE * mass)
    const empty = { starts: new Int32Array(sides.length + 1), indices: new Int32Array(0), values: new Float64Array(0) }
    const matrix = { format: 'csr', numRows: sides.length, numCols: this.variables, ...empty } as const
    const lower = sums === 'exactly' ? sides : sides.map(() => -this.highs.infinity)
    this.guarded(() => this.model.addRows({ lower, upper: sides, matrix }))
    return (this.rows += sides.length) - sides.length
  }

  private addVariables(variables: readonly Variable[]): void {
    const starts = new Int32Array(variables.length + 1)
    variables.forEach(({ rows }, i) => (starts[i + 1] = starts[i] + rows.length))
    const columns = {
      cost: Float64Array.from(variables, ({ cost }) => cost),
      lower: new Float64Array(variables.length),
      upper: new Float64Array(variables.length).fill(this.highs.infinity),
      matrix: {
        format: 'csc',
        numRows: this.rows,
        numCols: variables.length,
        starts,
        indices: Int32Array.from(variables.flatMap(({ rows }) => rows)),
        values: Float64Array.from(variables.flatMap(({ rows, entry }) => rows.map(() => entry))),
      },
    } as const
    this.guarded(() => this.model.addCols(columns))
    this.variables += variables.length
  }
}
