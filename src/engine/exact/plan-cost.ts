import { ROUNDING_OF_MASS } from '../../geometry/forbidden.js'
import { extremes, sum, sumOver } from '../../measures/vectors.js'
import type { Network } from './network.js'
import type { Solution } from './program.js'

export interface PlanCost {
  /** The weighted cost of exact plans to the solution's measure is at most this. */
  readonly upper: number
  /** The part of that which is rounding. */
  readonly roundOff: number
  /** The greatest L1 error in a plan's marginals. */
  readonly marginalError: number
}

/**
 * HiGHS meets a constraint only to its tolerance. The mass that is out of place can be moved at the greatest cost at
 * most. With a `cap`, this bounds the problem whose costs have that cap.
 */
export function planCost({ sources }: Network, { flows, masses }: Solution, cap = Infinity): PlanCost {
  const lacks = sources.map((source) => ({ rows: source.masses.slice(), columns: masses.slice(), rounded: 8 }))
  const cost = sumOver(flows.length, (i) => {
    const [k, row, column, mass] = flows[i]
    lacks[k].rounded += Math.abs((lacks[k].rows[row] -= mass)) + Math.abs((lacks[k].columns[column] -= mass))
    return sources[k].weight * mass * Math.min(sources[k].cost(row, column), cap)
  })
  const errors = lacks.map(({ rows, columns }) => sum(rows.map(Math.abs)) + sum(columns.map(Math.abs)))
  const priceOf = (mass: (k: number) => number) =>
    sumOver(sources.length, (k) => sources[k].weight * Math.min(sources[k].reach, cap) * mass(k))
  const roundOff = Number.EPSILON * (4 * cost + priceOf((k) => lacks[k].rounded))
  return { upper: cost + priceOf((k) => errors[k]) + roundOff, roundOff, marginalError: extremes(errors)[1] }
}

/** The mass that moves at a cost that the linear program saw capped. */
export const cappedMass = ({ sources, cap }: Network, { flows }: Solution): number =>
  sum(flows.map(([k, row, column, mass]) => (sources[k].cost(row, column) > cap ? mass : 0)))

/** The greatest cost that more than a trace of round-off is moved at. */
export const greatestUsedCost = ({ sources }: Network, { flows }: Solution): number =>
  extremes(flows.map(([k, row, column, mass]) => (mass > ROUNDING_OF_MASS ? sources[k].cost(row, column) : 0)))[1]
