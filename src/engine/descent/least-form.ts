import { extremes, sumOver, tabulate } from '../../measures/vectors.js'

export type Matrix = readonly Float64Array[]

/** Keeps the factorisation alive when two atoms are the same. */
const RIDGE = 1e-13

export const imageOf = (matrix: Matrix, x: Float64Array): Float64Array =>
  tabulate(matrix.length, (k) => sumOver(x.length, (l) => matrix[k][l] * x[l]))

/** Solves A x = b by Cholesky's method, where A is positive definite but for rounding. */
function solve(entry: (i: number, j: number) => number, b: Float64Array, leastPivot: number): Float64Array {
  const factor: Float64Array[] = []
  const x = b.slice()
  for (let i = 0; i < b.length; i++) {
    const row = (factor[i] = new Float64Array(i + 1))
    for (let j = 0; j <= i; j++) {
      let rest = entry(i, j)
      for (let k = 0; k < j; k++) rest -= row[k] * factor[j][k]
      row[j] = j < i ? rest / factor[j][j] : Math.sqrt(Math.max(rest, 0) + leastPivot)
    }
    x[i] = (x[i] - sumOver(i, (j) => row[j] * x[j])) / row[i]
  }
  for (let i = b.length - 1; i >= 0; i--) {
    x[i] /= factor[i][i]
    for (let j = 0; j < i; j++) x[j] -= factor[i][j] * x[i]
  }
  return x
}

/**
 * The weights w on the simplex that minimise ⟨slope, w − from⟩ + ½⟨w − from, B (w − from)⟩, for a positive
 * semi-definite B, by an active-set method that starts at `from`.
 */
export function leastOfModel(curvature: Matrix, slope: Float64Array, from: Float64Array): Float64Array {
  const scale = Math.max(extremes(curvature.map((row, k) => row[k]))[1], ...slope.map(Math.abs)) || 1
  const weights = from.slice()
  const free = [...from.keys()].filter((k) => from[k] > 0)
  const gradient = () => {
    const bent = imageOf(
      curvature,
      weights.map((weight, k) => weight - from[k]),
    )
    return bent.map((value, k) => value + slope[k])
  }
  for (let left = 10 * from.length; left > 0; left--) {
    // Newton's step among the free weights, with the first taking up what the others move.
    const [first, ...others] = free
    const before = gradient()
    const moves = solve(
      (i, j) =>
        curvature[others[i]][others[j]] -
        curvature[others[i]][first] -
        curvature[first][others[j]] +
        curvature[first][first],
      tabulate(others.length, (i) => before[first] - before[others[i]]),
      RIDGE * scale,
    )
    const step = [-sumOver(moves.length, (i) => moves[i]), ...moves]
    const reaches = step.map((move, i) => (move < 0 ? weights[free[i]] / -move : Infinity))
    const length = Math.min(1, ...reaches)
    free.forEach((k, i) => (weights[k] = reaches[i] <= length ? 0 : weights[k] + length * step[i]))
    if (length < 1) {
      free.splice(reaches.indexOf(length), 1)
      continue
    }
    const after = gradient()
    const steepest = after.indexOf(extremes(after)[0])
    if (free.includes(steepest) || !(after[steepest] < after[first] - RIDGE * scale)) break
    free.push(steepest)
  }
  return weights
}
