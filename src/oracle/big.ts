// Fifty-digit numbers and the little linear algebra that Newton's method needs.
import { bignumberDependencies, create, type BigNumber } from 'mathjs'

export type Big = BigNumber
export type Row = readonly Big[]

const math = create({ bignumberDependencies }, { precision: 50 })

export const big = (value: number | string): Big => math.bignumber(String(value))
export const [ZERO, ONE] = [big(0), big(1)]

export const total = (terms: Row): Big => terms.reduce((x, y) => x.plus(y), ZERO)
export const dot = (xs: Row, ys: Row): Big => total(xs.map((x, i) => x.times(ys[i])))
export const column = (matrix: readonly Row[], j: number): Big[] => matrix.map((row) => row[j])
export const largest = (values: Row): Big => values.reduce((x, y) => (x.gt(y) ? x : y))

/** Σ masses · log(masses / reference), with 0 · log 0 = 0. */
export const relativeEntropy = (masses: Row, reference: (i: number) => Big): Big =>
  total(masses.map((mass, i) => (mass.isZero() ? ZERO : mass.times(mass.div(reference(i)).ln()))))

/** The X with matrix · X = right, by Gauss–Jordan elimination with partial pivoting. */
export function solveLinear(matrix: readonly Row[], right: readonly Row[]): Big[][] {
  const rows = matrix.map((row, i) => [...row, ...right[i]])
  for (let k = 0; k < rows.length; k++) {
    const best = rows.reduce((found, row, i) => (i > k && row[k].abs().gt(rows[found][k].abs()) ? i : found), k)
    const pivot = rows[best].map((entry) => entry.div(rows[best][k]))
    rows[best] = rows[k]
    rows.forEach(
      (row, i) =>
        (rows[i] = i === k ? pivot : row.map((entry, j) => (j < k ? entry : entry.minus(row[k].times(pivot[j]))))),
    )
  }
  return rows.map((row) => row.slice(rows.length))
}

export const solveVector = (matrix: readonly Row[], right: Row): Big[] =>
  column(
    solveLinear(
      matrix,
      right.map((entry) => [entry]),
    ),
    0,
  )
