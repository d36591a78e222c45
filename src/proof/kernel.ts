// Products with K = e^−cost, on logarithms and a table at a time. All the checker's time goes here.
import { endOf, LARGEST, type Cost, type Table } from './cost.js'
import { exp, log, U } from './elementary.js'
import { down, up, type Interval } from './interval.js'

/** Gives a number below (−1) or above (1) the true result for the terms x[start + j] − costs[j]. */
type Reduction = (x: Float64Array, start: number, costs: Float64Array, side: -1 | 1) => number

/** A term this far under the greatest adds less than 1e-26 of it. */
const NEGLIGIBLE = -60

function greatestTerm(x: Float64Array, start: number, costs: Float64Array): number {
  let top = -Infinity
  for (let j = 0; j < costs.length; j++) top = Math.max(top, x[start + j] - costs[j])
  return top
}

const maximum: Reduction = (x, start, costs, side) => (side > 0 ? up : down)(greatestTerm(x, start, costs))

const softMaximum: Reduction = (x, start, costs, side) => {
  const top = greatestTerm(x, start, costs)
  if (!Number.isFinite(top)) return top
  let total = 0
  for (let j = 0; j < costs.length; j++) {
    const term = x[start + j] - costs[j] - top
    if (term > NEGLIGIBLE) total += exp(term)
  }
  const result = top + log(total)
  return result + side * U * (3.01 * Math.abs(result) + 2 * costs.length + 64)
}

/** The cost that gives this side of a result. One past `LARGEST` is moved outwards, so that no sum overflows. */
function costFor(side: -1 | 1, entry: number, relativeError: number): number {
  if (entry > LARGEST) return side < 0 || entry === Infinity ? Infinity : LARGEST / 2
  return endOf(entry, relativeError, side < 0 ? 1 : -1)
}

/** Reduces the fastest axis of x against the table's columns, and writes its rows as the slowest. */
function along(x: Float64Array, table: Table, reduce: Reduction, side: -1 | 1): Float64Array {
  const { rows, columns, at, relativeError } = table
  const lines = x.length / columns
  const [out, costs] = [new Float64Array(rows * lines), new Float64Array(columns)]
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) costs[j] = at(i, j)
    if (relativeError > 0) for (let j = 0; j < columns; j++) costs[j] = costFor(side, costs[j], relativeError)
    for (let line = 0; line < lines; line++) out[i * lines + line] = reduce(x, line * columns, costs, side)
  }
  return out
}

/** Both reductions rise with x, so the ends of x give the ends of the result. */
const transform =
  (reduce: Reduction) =>
  ({ tables }: Cost, x: readonly Interval[]): Interval[] => {
    const [low, high] = ([-1, 1] as const).map((side, end) =>
      tables.reduceRight<Float64Array>(
        (field, table) => along(field, table, reduce, side),
        Float64Array.from(x, (entry) => entry[end]),
      ),
    )
    return Array.from(low, (entry, i) => [entry, high[i]])
  }

/** log Σ_j e^(x_j − cost_ij): log K x, from log x. */
export const logApply = transform(softMaximum)

/** max_j (x_j − cost_ij) */
export const maxApply = transform(maximum)
