// Dinic's maximum flow between the rows and the columns of a plan, in whole numbers. The checker has its own.

/** Entry `row * columns + column` is the move from that row to that column. */
export interface FlowProblem {
  /** What each row has yet to send and each column to receive. An amount is negative where the plan holds too much. */
  readonly rowResiduals: readonly bigint[]
  readonly columnResiduals: readonly bigint[]
  /** No flow takes a move unless all moves of a much lower price together fall short. `Infinity` forbids a move. */
  readonly prices: Float64Array
  /** What the plan carries at the start. */
  carried(entry: number): bigint
}

export interface Flow extends Pick<FlowProblem, 'rowResiduals' | 'columnResiduals'> {
  /** What the plan carries in the end, on the entries that were changed. */
  readonly changed: ReadonlyMap<number, bigint>
}

/** Prices are admitted in bands. Narrow bands keep the flow on the best moves, and each band costs a pass over all. */
const bandEnd = (start: number) => Math.min(start < 1000 ? 1.25 * start + 2 : 4 * start, Number.MAX_VALUE)

/** The nodes are the rows and then the columns. Flow towards a column adds to the plan, and flow back takes from it. */
class ResidualNetwork {
  readonly excess: bigint[]
  readonly changed = new Map<number, bigint>()
  private readonly rows: number
  private readonly columns: number
  private readonly arcs: number[][]
  /** 1 for an admitted entry that carries mass. */
  private readonly carries: Uint8Array

  constructor(private readonly problem: FlowProblem) {
    ;[this.rows, this.columns] = [problem.rowResiduals.length, problem.columnResiduals.length]
    this.excess = [...problem.rowResiduals, ...problem.columnResiduals.map((residual) => -residual)]
    this.arcs = this.excess.map(() => [])
    this.carries = new Uint8Array(problem.prices.length)
  }

  /** Admits the prices in (from, to], and gives the least price above those. */
  admit(from: number, to: number): number {
    const { prices, carried } = this.problem
    let next = Infinity
    for (let row = 0, entry = 0; row < this.rows; row++) {
      for (let column = this.rows; column < this.excess.length; column++, entry++) {
        if (prices[entry] > to) next = Math.min(next, prices[entry])
        if (!(prices[entry] > from && prices[entry] <= to)) continue
        this.arcs[row].push(column)
        this.arcs[column].push(row)
        this.carries[entry] = +(carried(entry) > 0n)
      }
    }
    return next
  }

  /** Adds a blocking flow along shortest paths. It gives false if the flow was at its maximum already. */
  addBlockingFlow(): boolean {
    const { excess, arcs } = this
    const sources = [...excess.keys()].filter((node) => excess[node] > 0n)
    const [levels, nextArcs, queue] = [new Int32Array(excess.length), new Int32Array(excess.length), [...sources]]
    for (const source of sources) levels[source] = 1
    for (const node of queue) {
      for (const other of arcs[node]) {
        if (levels[other] === 0 && this.isOpen(node, other)) levels[queue[queue.push(other) - 1]] = levels[node] + 1
      }
    }
    if (queue.every((node) => excess[node] >= 0n)) return false
    for (const source of sources) {
      const path = [source]
      while (path.length > 0 && excess[source] > 0n) {
        const node = path[path.length - 1]
        const other = arcs[node][nextArcs[node]]
        if (excess[node] < 0n) this.send([source, ...path.splice(1)])
        else if (other === undefined) levels[path.pop() as number] = 0
        else if (levels[other] === levels[node] + 1 && this.isOpen(node, other)) path.push(other)
        else nextArcs[node]++
      }
    }
    return true
  }

  private entryOf(node: number, other: number): number {
    return Math.min(node, other) * this.columns + Math.max(node, other) - this.rows
  }

  private isOpen(node: number, other: number): boolean {
    return node < this.rows || this.carries[this.entryOf(node, other)] === 1
  }

  private send(path: readonly number[]): void {
    const [source, sink] = [path[0], path[path.length - 1]]
    const entries = path.slice(1).map((node, step) => this.entryOf(path[step], node))
    const before = entries.map((entry) => this.changed.get(entry) ?? this.problem.carried(entry))
    const capacities = [this.excess[source], -this.excess[sink], ...before.filter((_, step) => path[step] >= this.rows)]
    const amount = capacities.reduce((least, capacity) => (capacity < least ? capacity : least))
    this.excess[source] -= amount
    this.excess[sink] += amount
    entries.forEach((entry, step) => {
      const after = path[step] < this.rows ? before[step] + amount : before[step] - amount
      this.changed.set(entry, after)
      this.carries[entry] = +(after > 0n)
    })
  }
}

/** Cancels as much of the residuals as any plan at finite prices can. */
export function maximumFlow(problem: FlowProblem): Flow {
  const network = new ResidualNetwork(problem)
  const { excess, changed } = network
  for (let [end, next] = [-Infinity, 0]; next < Infinity && excess.some((amount) => amount > 0n);) {
    ;[end, next] = [bandEnd(next), network.admit(end, bandEnd(next))]
    while (network.addBlockingFlow());
  }
  const rows = problem.rowResiduals.length
  return { changed, rowResiduals: excess.slice(0, rows), columnResiduals: excess.slice(rows).map((amount) => -amount) }
}
