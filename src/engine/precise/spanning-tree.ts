// For a plan that is too large to write out: its residuals are cancelled along a maximum spanning tree of its entries,
// which Borůvka's method finds with a few passes that each cost as much as a product with K.
import { costBounds } from '../../geometry/range.js'
import { tabulate } from '../../measures/vectors.js'
import { reduceByTables, transposed, type PreciseKernel } from './kernel.js'
import { priceOf, type Logs, type ScaledPlan } from './plans.js'

/** A node, which is a row or a column, with its component and the logarithm of its term in some sum. */
interface Term {
  readonly node: number
  readonly component: number
  readonly log: number
}

/** The greatest term, and the greatest of another component. One of them lies outside any given component. */
interface TopTwo {
  readonly first: Term
  readonly second: Term
}

const NO_TERM: Term = { node: -1, component: -1, log: -Infinity }

const withLog = ({ node, component }: Term, log: number): Term => ({ node, component, log })

/** For each row of the kernel, the two greatest terms of K x. */
const topTerms = (kernel: PreciseKernel, terms: readonly Term[]) =>
  reduceByTables<TopTwo>(
    kernel,
    terms.map((first) => ({ first, second: NO_TERM })),
    { first: NO_TERM, second: NO_TERM },
    ({ columns, rough }, row) => {
      const costs = tabulate(columns, (j) => rough(row, j))
      return (line) => {
        let [first, second, firstLog, secondLog] = [NO_TERM, NO_TERM, -Infinity, -Infinity]

        for (let j = 0; j < columns; j++) {
          if (!(line[j].first.log - costs[j] > firstLog)) continue
          first = line[j].first
          firstLog = first.log - costs[j]
        }
        for (let j = 0; j < columns; j++) {
          const other = line[j].first.component === first.component ? line[j].second : line[j].first
          if (!(other.log - costs[j] > secondLog)) continue
          second = other
          secondLog = other.log - costs[j]
        }
        return { first: withLog(first, firstLog), second: withLog(second, secondLog) }
      }
    },
  )

/** For each node its neighbours in the tree. The nodes are the rows and then the columns. */
function maximumSpanningTree(kernel: PreciseKernel, logA: Logs, logB: Logs): number[][] {
  const logs = [...logA, ...logB].map(([log]) => log)
  const [neighbours, leaders] = [logs.map((): number[] => []), logs.map((_, node) => node)]
  function componentOf(node: number): number {
    while (leaders[node] !== node) node = leaders[node] = leaders[leaders[node]]
    return node
  }
  for (let hasGrown = true; hasGrown;) {
    const terms = logs.map((log, node) => ({ node, log, component: componentOf(node) }))
    const tops = [
      ...topTerms(kernel, terms.slice(logA.length)),
      ...topTerms(transposed(kernel), terms.slice(0, logA.length)),
    ]
    const heaviest = new Map<number, { readonly from: number; readonly to: number; readonly log: number }>()
    for (const { node, component, log } of terms) {
      const { first, second } = tops[node]
      const outside = first.component === component ? second : first
      if (log + outside.log > (heaviest.get(component)?.log ?? -Infinity))
        heaviest.set(component, { from: node, to: outside.node, log: log + outside.log })
    }
    hasGrown = heaviest.size > 2
    for (const { from, to } of heaviest.values()) {
      if (componentOf(from) === componentOf(to)) continue
      leaders[componentOf(from)] = componentOf(to)
      neighbours[from].push(to)
      neighbours[to].push(from)
    }
  }
  return neighbours
}

const leastOf = (logs: Logs) =>
  logs.reduce((least, [log]) => (log > -Infinity ? Math.min(least, log) : least), Infinity)

/**
 * KL(π̂ | π) from above, for a feasible plan π̂. From the leaves inwards, each node's residual t is added to the entry π
 * that joins it to its parent. That costs t²/π at most, and t log(1 + t/π) if t is positive. What would take more than
 * half of an entry stays uncorrected, and is charged as if it had to be moved by the lightest entry of all.
 */
export function infeasibilityAlongTree(scaled: ScaledPlan, columns: readonly number[]) {
  const { plan, logA, logB, residuals, roundOff } = scaled
  const rows = logA.length
  const neighbours = maximumSpanningTree(plan.kernel, logA, logB)
  const lacks = tabulate(neighbours.length, (node) => residuals[node] ?? 0)
  const root =
    rows +
    columns.reduce((j, other) =>
      logB[other][0] + scaled.pushed[other][0] > logB[j][0] + scaled.pushed[j][0] ? other : j,
    )
  const [order, parents] = [[root], new Int32Array(neighbours.length).fill(-1)]
  for (const node of order) {
    for (const child of neighbours[node].filter((other) => other !== parents[node])) {
      parents[child] = node
      order.push(child)
    }
  }

  let [infeasibility, uncorrected] = [0, 4 * roundOff + Number.EPSILON * scaled.marginalError]
  for (const node of order.slice(1).reverse()) {
    const [t, parent] = [lacks[node], parents[node]]
    const price = priceOf(plan.kernel, logA, logB, Math.min(node, parent), Math.max(node, parent) - rows)
    const share = Math.exp(Math.log(Math.abs(t)) + price)
    if (t < 0 && !(share <= 0.5)) continue
    infeasibility += Math.abs(t) * (share <= 1 ? share : 1 + Math.log(t) + price)
    lacks[node] = 0
    lacks[parent] -= t
    uncorrected += Number.EPSILON * Math.abs(lacks[parent])
  }
  for (const lack of lacks) uncorrected += Math.abs(lack)
  const highestPrice = costBounds(plan.geometry)[1] / plan.geometry.epsilon - leastOf(logA) - leastOf(logB)
  // The factor covers the round-off of these sums, whose terms are positive.
  return { infeasibility: 1.001 * (infeasibility + uncorrected * (highestPrice + 2)), uncorrected }
}
