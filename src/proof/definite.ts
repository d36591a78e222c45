// The debiased lower bound takes Cauchy–Schwarz in K. That ‖x − y‖^p, p ≤ 2, gives a positive semi-definite K is
// Schoenberg's theorem. A matrix is checked.
import type { Cost, Table } from './cost.js'
import { exp, EXP_ERROR, EXP_LIMIT, U } from './elementary.js'
import { refuse } from './refusal.js'

/**
 * A smooth kernel is singular in float64, so this times n is added to the diagonal. A larger ridge lets more kernels
 * pass, but is added to the bound.
 */
const RIDGE = 2e-13

/** These are tried next, for costs that were rounded more coarsely. */
const WIDER_RIDGES = [1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2]

/** Cholesky on K with a unit diagonal, plus the ridge. Gives the first bin with no positive pivot, or −1. */
function firstFailure({ rows: n, at }: Table, ridge: number): number {
  const factor: Float64Array[] = []
  for (let i = 0; i < n; i++) {
    const row = (factor[i] = new Float64Array(i + 1))
    for (let j = 0; j <= i; j++) {
      const exponent = at(i, i) / 2 + at(j, j) / 2 - at(i, j)
      const other = factor[j]
      let rest = (exponent < -EXP_LIMIT ? 0 : exp(Math.min(exponent, EXP_LIMIT))) + (j === i ? ridge : 0)
      for (let k = 0; k < j; k++) rest -= row[k] * other[k]
      row[j] = j < i ? rest / other[j] : Math.sqrt(rest)
    }
    if (!(row[i] > 0)) return i
  }
  return -1
}

/** What the bound loses because K is symmetric and semi-definite only nearly. */
export function indefiniteness({ tables: [table] }: Cost): number {
  const { rows: n, at, relativeError } = table
  const bin = firstFailure(table, n * RIDGE)
  const ridge = bin < 0 ? n * RIDGE : WIDER_RIDGES.find((wider) => firstFailure(table, wider) < 0)
  if (!ridge) refuse(`the kernel is not positive semi-definite on bins 0 to ${bin}, and debiasing needs that`)
  // An entry of K that is under e^−EXP_LIMIT both ways was taken as 0, and how far its cost is off does not matter.
  let [asymmetry, size] = [0, 0]
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      const [there, back, own] = [at(i, j), at(j, i), at(i, i) / 2 + at(j, j) / 2]
      if (Math.min(there, back) - own > EXP_LIMIT) continue
      asymmetry = Math.max(asymmetry, Math.abs(there - back))
      size = Math.max(size, Math.abs(there), Math.abs(back))
    }
  }
  return 1.02 * (ridge + n * (n + 4) * U + 2 * (asymmetry + 3 * relativeError * size + EXP_ERROR))
}
