// On a line, with a convex cost, the best plans keep the order of the mass: each quantile of the inputs goes to one place.
import { pick } from '../../measures/occupied.js'
import { sortedOrder } from '../../measures/order.js'
import { valuesAlong, type Positioned } from '../../measures/positions.js'
import { extremes, sum, tabulate } from '../../measures/vectors.js'
import type { Problem } from '../barycenter/problem.js'
import type { Network, Source } from './network.js'
import { dualBound, type Solved } from './pricing.js'
import type { Flow } from './program.js'

/** Rows or columns from left to right. */
interface Sorted {
  readonly order: Int32Array
  readonly positions: Float64Array
}

function sorted(support: Positioned, cells: Int32Array | undefined, count: number): Sorted {
  const all = valuesAlong(support, 0)
  const xs = pick(cells, count, (cell) => all[cell])
  const order = support.kind === 'cloud' ? sortedOrder(xs) : Int32Array.from(xs.keys())
  return { order, positions: tabulate(count, (i) => xs[order[i]]) }
}

/** The north-west corner rule: `visit` gets each tuple's places, the list that has just moved on, and the tuple's mass. */
function staircase(
  lists: readonly Float64Array[],
  visit: (places: Int32Array, moved: number, mass: number) => void,
): void {
  const [places, left] = [new Int32Array(lists.length), tabulate(lists.length, (k) => lists[k][0])]
  for (let moved = 0; moved >= 0;) {
    let next = -1
    for (let k = 0; k < lists.length; k++)
      if (places[k] + 1 < lists[k].length && (next < 0 || left[k] < left[next])) next = k
    const mass = Math.max(0, next < 0 ? extremes(left)[0] : left[next])
    visit(places, moved, mass)
    for (let k = 0; k < lists.length; k++) left[k] -= mass
    if ((moved = next) >= 0) left[next] = lists[next][++places[next]]
  }
}

/** Adds min_i (w C_ij − f_i) to each column's price. The best row never moves left as the column moves right. */
function addPrices(
  prices: Float64Array,
  { weight, cost }: Source,
  f: Float64Array,
  rows: Int32Array,
  columns: Int32Array,
): void {
  function within(from: number, to: number, first: number, last: number): void {
    if (from >= to) return
    const middle = (from + to) >> 1
    let [least, best] = [Infinity, first]
    for (let i = first; i <= last; i++) {
      const reduced = weight * cost(rows[i], columns[middle]) - f[rows[i]]
      if (reduced < least) [least, best] = [reduced, i]
    }
    prices[columns[middle]] += least
    within(from, middle, first, best)
    within(middle + 1, to, best, last)
  }
  within(0, columns.length, 0, rows.length - 1)
}

export function byQuantiles({ inputs, geometry }: Problem, network: Network): Solved {
  const { sources, target } = network
  const power = geometry.kind === 'pairwise' ? geometry.power : 2
  const rows = sources.map(({ cells }, k) => sorted(inputs[k].geometry.rows as Positioned, cells, cells.length))
  const { order: columns, positions: ys } = sorted(geometry.columns as Positioned, network.cells, network.columns)
  const [low, high] = extremes([ys, ...rows.map(({ positions }) => positions)].flatMap((xs) => extremes(xs)))
  const overSources = (term: (k: number) => number) =>
    sources.reduce((total, { weight }, k) => total + weight * term(k), 0)
  const costAt = (places: Int32Array, j: number) =>
    overSources((k) => sources[k].cost(rows[k].order[places[k]], columns[j]))

  // By the slope, since between columns that nearly coincide a difference of costs is all rounding.
  let below = 0
  function bestColumn(places: Int32Array): number {
    const slopeAt = (y: number) =>
      overSources((k) => {
        const gap = (y - rows[k].positions[places[k]]) / (high - low || 1)
        return power === 2 ? gap : Math.sign(gap) * Math.abs(gap) ** (power - 1)
      })
    while (below + 1 < ys.length && slopeAt(ys[below + 1]) <= 0) below++
    return below + 1 < ys.length && costAt(places, below + 1) < costAt(places, below) ? below + 1 : below
  }

  const inOrder = (masses: Float64Array, order: Int32Array) => tabulate(order.length, (i) => masses[order[i]])
  const lists = [
    ...sources.map(({ masses }, k) => inOrder(masses, rows[k].order)),
    ...(target ? [inOrder(target, columns)] : []),
  ]
  const [potentials, masses] = [
    sources.map((source) => new Float64Array(source.masses.length)),
    new Float64Array(ys.length),
  ]
  const plans = sources.map((): [...Flow][] => [])
  let lastCost = 0
  staircase(lists, (places, moved, mass) => {
    const place = target ? places[sources.length] : bestColumn(places)
    const [column, cost] = [columns[place], costAt(places, place)]
    // The potentials of each tuple on the way add up to its cost.
    if (moved < sources.length) {
      const [f, { order }] = [potentials[moved], rows[moved]]
      f[order[places[moved]]] = f[order[Math.max(places[moved] - 1, 0)]] + (cost - lastCost)
    }
    lastCost = cost
    masses[column] += mass
    plans.forEach((flows, k) => {
      const [row, last] = [rows[k].order[places[k]], flows.at(-1)]
      if (last?.[1] === row && last[2] === column) last[3] += mass
      else if (mass > 0) flows.push([k, row, column, mass])
    })
  })

  const [prices, total] = [new Float64Array(ys.length), sum(masses)]
  sources.forEach((source, k) => addPrices(prices, source, potentials[k], rows[k].order, columns))
  const { lower, roundOff } = dualBound(network, potentials, prices)
  // Each halving may pass over a row that is better by two errors in a reduced cost.
  const overlooked = 2 * Math.floor(Math.log2(ys.length)) * (network.costError / network.unit + roundOff)
  return {
    solution: { flows: plans.flat(), masses: target ?? masses.map((mass) => mass / total), potentials },
    best: { lower: lower - overlooked, roundOff: roundOff + overlooked, potentials },
  }
}
