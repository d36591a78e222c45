import { extremes, integrate, sumOver } from '../../measures/vectors.js'
import type { Arc, Network } from './network.js'
import type { Solution } from './program.js'

/**
 * An arc enters only if it saves this share of the cost's range. A lower threshold would add arcs because of round-off
 * alone, and a higher one would leave a larger duality gap.
 */
const LEAST_SAVING = 1e-13

export interface Prices {
  /** No plans cost less, on any arcs. */
  readonly lower: number
  /** What has been taken off it for rounding. */
  readonly roundOff: number
  /** Arcs that would lower the program's value, if they are not in it yet. */
  readonly arcs: readonly Arc[]
}

export interface Solved {
  readonly solution: Solution
  /** The best lower bound, and the potentials behind it. */
  readonly best: Omit<Prices, 'arcs'> & Pick<Solution, 'potentials'>
}

/**
 * For any potentials f_k, a unit of mass on column j costs at least its price Σ_k min_i (w_k C_ij − f_ki) beyond
 * Σ⟨α_k, f_k⟩. That is weak duality, so the bound does not rest on the potentials being good.
 */
export function dualBound(
  { sources, target }: Network,
  potentials: Solution['potentials'],
  prices: Float64Array,
): Omit<Prices, 'arcs'> {
  const rowTerm = sumOver(sources.length, (k) => integrate(sources[k].masses, potentials[k]))
  const size = sumOver(sources.length, (k) => extremes(potentials[k].map(Math.abs))[1])
  const roundOff = Number.EPSILON * (6 + sources.length) * (1 + size)
  return { lower: rowTerm + (target ? integrate(target, prices) : extremes(prices)[0]) - roundOff, roundOff }
}

export function price(network: Network, { potentials, columnPotentials }: Solution): Prices {
  const { sources, columns, cap } = network
  const prices = new Float64Array(columns)
  const arcs: Arc[] = []
  const cheapest = sources.map(({ weight, masses, cost }, k) => {
    const [least, rows] = [new Float64Array(columns).fill(Infinity), new Int32Array(columns)]
    for (let row = 0; row < masses.length; row++) {
      let [saving, best] = [LEAST_SAVING, -1]
      for (let column = 0; column < columns; column++) {
        const reduced = weight * Math.min(cost(row, column), cap) - potentials[k][row]
        if (reduced < least[column]) {
          least[column] = reduced
          rows[column] = row
        }
        if (columnPotentials && columnPotentials[column] - reduced > saving) {
          saving = columnPotentials[column] - reduced
          best = column
        }
      }
      if (best >= 0) arcs.push([k, row, best])
    }
    least.forEach((reduced, column) => (prices[column] += reduced))
    return rows
  })
  prices.forEach((value, column) => {
    if (value < (columnPotentials?.[column] ?? 0) - LEAST_SAVING)
      cheapest.forEach((rows, k) => arcs.push([k, rows[column], column]))
  })
  return { ...dualBound(network, potentials, prices), arcs }
}
