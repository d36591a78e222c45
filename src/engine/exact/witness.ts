import type { Witness } from '../../proof/format.js'
import type { Problem } from '../barycenter/problem.js'
import type { Network } from './network.js'
import type { Flow } from './program.js'

/** Dividing by a smaller weight could overflow, and such an input adds nothing to a bound. */
const LEAST_WEIGHT = 1e-100

/** One entry of a plan: the mass that goes from a cell of the first measure to a cell of the second. */
export type Move = readonly [from: number, to: number, mass: number]

/** The kth source's flows, on the caller's cells. */
export const movesOf = ({ sources, cells }: Network, flows: readonly Flow[], k: number): Move[] =>
  flows
    .filter(([source]) => source === k)
    .map(([, row, column, mass]) => [sources[k].cells[row], cells?.[column] ?? column, mass])

/** A network's flows and potentials, on the caller's cells and in the cost's units. */
export function exactWitness(
  { inputs, inputCount }: Problem,
  network: Network,
  flows: readonly Flow[],
  duals: readonly Float64Array[],
): Witness {
  const { sources, unit } = network
  const potentials = new Array<number[] | null>(inputCount).fill(null)
  const plans = new Array<Move[] | null>(inputCount).fill(null)
  inputs.forEach(({ index, weight, masses }, k) => {
    const f = (potentials[index] = Array.from(masses, () => 0))
    if (weight > LEAST_WEIGHT) sources[k].cells.forEach((cell, row) => (f[cell] = (unit * duals[k][row]) / weight))
    plans[index] = movesOf(network, flows, k)
  })
  return { potentials, plans }
}
