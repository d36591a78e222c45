// A cost matrix forbids a move by `Infinity`, or by a big-M entry far above all the others. Solvers price such a move
// above any detour, so no executor meets a huge number. docs/method.md says what that proves.
import { refuse, type Refusal } from '../measures/errors.js'
import { tabulate } from '../measures/vectors.js'
import type { Cost } from './cost.js'
import type { ForbiddenMoves, Geometry } from './geometry.js'

/**
 * An entry this many times all the smaller ones is read as a big-M cost, because beside it float64 can prove almost
 * nothing about the rest. A lower ratio would read more costs that are meant to be paid as forbidden moves.
 */
const FORBIDDING_RATIO = 1e10
/** In units of ε: what a move's entropy can add to the price of a detour, unless it carries under e⁻⁶⁴ of the mass. */
export const ENTROPY_PRICE = 65
/** Masses that differ by no more than this differ by their own rounding. */
export const ROUNDING_OF_MASS = 1e-15

/** One way to read a matrix: entries from `from` up forbid their move. */
export interface PricedForbiddenMoves extends ForbiddenMoves {
  /** The most that one step of a detour costs. */
  readonly stepPrice: number
}

/** Every such reading, with the one that forbids most first. `epsilon` is 0 for the exact solvers. */
export function forbiddenMovesIn(cost: Cost, epsilon: number): PricedForbiddenMoves[] {
  if (!('matrix' in cost)) return []
  const { matrix } = cost
  let [least, greatest] = [Infinity, -Infinity]
  const decades = new Map<number, [number, number]>()
  for (const row of matrix) {
    for (let j = 0; j < row.length; j++) {
      const entry = row[j]
      least = Math.min(least, entry)
      if (entry <= epsilon) {
        greatest = Math.max(greatest, entry)
        continue
      }
      const decade = Math.floor(Math.log10(entry))
      const ends = decades.get(decade)
      if (!ends) decades.set(decade, [entry, entry])
      else if (entry < ends[0]) ends[0] = entry
      else if (entry > ends[1]) ends[1] = entry
    }
  }
  return [...decades.values()]
    .sort(([x], [y]) => x - y)
    .flatMap(([from, top]) => {
      const [range, size] = [greatest - least, Math.max(epsilon, Math.abs(least), Math.abs(greatest)) || 1]
      greatest = top
      if (!(range >= 0)) return from === Infinity ? { matrix, from, least: 0, range: 0, stepPrice: 1 } : []
      const stepPrice = Math.max(range + ENTROPY_PRICE * epsilon, 1e-6 * size)
      // With no ε for a scale, round-off on the diagonal of a distance matrix would make all other moves look forbidden.
      return from >= FORBIDDING_RATIO * Math.max(size, epsilon || 1) ? { matrix, from, least, range, stepPrice } : []
    })
}

/** The matrix with each forbidden move, and each into a `closed` column, at `penalty` above the least cost. */
export function priced(
  { matrix, from, least }: PricedForbiddenMoves,
  penalty: number,
  closed?: readonly boolean[],
): Cost {
  const price = Math.min(least + penalty, from)
  return { matrix: matrix.map((row) => tabulate(row.length, (j) => (row[j] >= from || closed?.[j] ? price : row[j]))) }
}

/** A geometry of priced costs, which remembers the given ones. */
export const within = (forbidden: PricedForbiddenMoves | undefined, geometry: Geometry): Geometry =>
  forbidden && geometry.kind === 'matrix' ? { ...geometry, forbidden: forbidden } : geometry

/** No detour has more steps than the matrix has rows, or columns. */
export const detourPrice = ({ matrix, stepPrice }: PricedForbiddenMoves): number =>
  2 * Math.min(matrix.length, matrix[0].length) * stepPrice

/** Debiasing takes each measure's plan to itself, which needs the diagonal. */
export const allowsStaying = ({ matrix, from }: PricedForbiddenMoves): boolean =>
  matrix.every((row, i) => !(row[i] >= from))

/** Whether paying for these moves takes more digits than float64 has. */
export const isPastPaying = ({ from }: PricedForbiddenMoves, epsilon: number): boolean => from > 1e13 * epsilon

/**
 * For a solve that had to use forbidden moves whose cost is too large for float64. If its marginals are far off, those
 * costs are the cause, so the problem is refused.
 */
export function checkPaid(refusal: Refusal | undefined, marginalError: number): void {
  if (refusal && !(marginalError < 0.1)) refuse(refusal.kind, refusal.message)
}

export const noPlan = ({ from }: PricedForbiddenMoves, why: string): Refusal => ({
  kind: 'InvalidInput',
  message: `no plan avoids the forbidden moves, whose cost is ${from === Infinity ? from : `${from} or more`}: ${why}; allow more moves`,
})
