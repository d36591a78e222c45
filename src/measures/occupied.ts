import type { Vector } from './checks.js'
import { sum } from './vectors.js'

/** Increasing cell numbers, or `undefined` for every cell. */
export type Cells = Int32Array | undefined

/** A measure without its empty cells. Solvers work on this: it is smaller, and nothing divides zero by zero. */
export interface Occupied {
  readonly cells: Cells
  /** log of each occupied cell's mass, with the rounding in the total divided out. */
  logMasses(): Float64Array
}

export function occupiedCount(masses: Vector): number {
  let count = 0
  for (let i = 0; i < masses.length; i++) if (masses[i] > 0) count++
  return count
}

export function occupiedPart(masses: Vector): Occupied {
  const count = occupiedCount(masses)
  const cells = count === masses.length ? undefined : new Int32Array(count)
  if (cells) for (let i = 0, next = 0; i < masses.length; i++) if (masses[i] > 0) cells[next++] = i
  const logTotal = Math.log(sum(masses))
  return { cells, logMasses: () => pick(cells, masses.length, (cell) => Math.log(masses[cell]) - logTotal) }
}

/** The same cells, always as a list. */
export const occupiedCells = (masses: Vector): Int32Array =>
  occupiedPart(masses).cells ?? Int32Array.from(masses.keys())

/** `value` at each of the cells, out of `size` in all. */
export function pick(cells: Cells, size: number, value: (cell: number) => number): Float64Array {
  const values = new Float64Array(cells?.length ?? size)
  for (let i = 0; i < values.length; i++) values[i] = value(cells ? cells[i] : i)
  return values
}

/** Logarithms on the cells, laid out over all `size` with log 0 elsewhere. */
export function spreadLogs(cells: Cells, size: number, logs: Float64Array): Float64Array {
  if (!cells) return logs
  const spread = new Float64Array(size).fill(-Infinity)
  cells.forEach((cell, i) => (spread[cell] = logs[i]))
  return spread
}
