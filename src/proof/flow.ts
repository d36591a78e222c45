// Corrects the marginals of a plan exactly, by Dinic's maximum flow in whole numbers.

/** A plan between rows and columns. Entry `row * columns + column` is the move from that row to that column. */
export interface Plan {
  /** What each row and each column holds too little, or if negative too much. The two lists have the same sum. */
  readonly lacks: readonly [rows: readonly bigint[], columns: readonly bigint[]]
  /** Moves of a lower price are tried first, and those at `Infinity` never. Prices affect nothing else. */
  readonly prices: Float64Array
  /** 1 where the plan has mass. */
  readonly isUsed: Uint8Array
  amountOn(entry: number): bigint
}

export interface Correction {
  /** The new amounts on the entries that changed. None is negative. */
  readonly amounts: ReadonlyMap<number, bigint>
  /** What is still lacking. It is all 0 unless no plan at finite prices has the right marginals. */
  readonly lacks: Plan['lacks']
}

/** Small steps while an entry still holds mass that float64 can see, and then large ones, to keep the rounds few. */
const limitAbove = (price: number) => Math.min(price < 1000 ? 1.25 * price + 2 : 4 * price, Number.MAX_VALUE)

export function corrected({ lacks, prices, isUsed: wasUsed, amountOn }: Plan): Correction {
  const [rows, columns] = [lacks[0].length, lacks[1].length]
  // The nodes are the rows and then the columns. Flow from a row to a column adds mass, and the way back removes it.
  const surplus = [...lacks[0], ...lacks[1].map((lack) => -lack)]
  const neighbours = surplus.map((): number[] => [])
  const [amounts, isUsed] = [new Map<number, bigint>(), wasUsed.slice()]
  const entryOf = (from: number, to: number) => (from < rows ? from * columns + to : to * columns + from) - rows
  const isOpen = (from: number, to: number) => from < rows || isUsed[entryOf(from, to)] === 1

  function augment(path: readonly number[]): void {
    const [source, sink] = [path[0], path[path.length - 1]]
    const steps = path.slice(1).map((to, i) => {
      const entry = entryOf(path[i], to)
      return { entry, adds: path[i] < rows, held: amounts.get(entry) ?? amountOn(entry) }
    })
    const limits = [surplus[source], -surplus[sink], ...steps.filter(({ adds }) => !adds).map(({ held }) => held)]
    const amount = limits.reduce((x, y) => (y < x ? y : x))
    surplus[source] -= amount
    surplus[sink] += amount
    for (const { entry, adds, held } of steps) {
      amounts.set(entry, adds ? held + amount : held - amount)
      isUsed[entry] = adds || held > amount ? 1 : 0
    }
  }

  /** One phase of Dinic's method. It tells whether any flow could be added. */
  function augmentShortestPaths(): boolean {
    const sources = [...surplus.keys()].filter((node) => surplus[node] > 0n)
    const [depths, tried, queue] = [new Int32Array(surplus.length), new Int32Array(surplus.length), [...sources]]
    for (const node of sources) depths[node] = 1
    for (const node of queue) {
      for (const next of neighbours[node]) {
        if (depths[next] > 0 || !isOpen(node, next)) continue
        depths[next] = depths[node] + 1
        queue.push(next)
      }
    }
    if (!queue.some((node) => surplus[node] < 0n)) return false
    for (const source of sources) {
      for (const path = [source]; path.length > 0 && surplus[source] > 0n;) {
        const node = path[path.length - 1]
        const next = neighbours[node][tried[node]]
        if (surplus[node] < 0n) {
          augment(path)
          path.length = 1
        } else if (next === undefined) {
          depths[node] = 0
          path.pop()
        } else if (depths[next] === depths[node] + 1 && isOpen(node, next)) path.push(next)
        else tried[node]++
      }
    }
    return true
  }

  for (let [admitted, least] = [-Infinity, 0]; least < Infinity && surplus.some((amount) => amount > 0n);) {
    const limit = limitAbove(least)
    least = Infinity
    for (let entry = 0; entry < prices.length; entry++) {
      if (prices[entry] > limit) least = Math.min(least, prices[entry])
      else if (prices[entry] > admitted) {
        const [row, column] = [Math.floor(entry / columns), rows + (entry % columns)]
        neighbours[row].push(column)
        neighbours[column].push(row)
      }
    }
    admitted = limit
    while (augmentShortestPaths());
  }
  return { amounts, lacks: [surplus.slice(0, rows), surplus.slice(rows).map((amount) => -amount)] }
}
