// The debiased lower bound takes Cauchy–Schwarz in K. That ‖x − y‖^p, p ≤ 2, gives a positive semi-definite K is
// Schoenberg's theorem. A matrix is checked.
import type { Cost } from './cost.js'
import { exp, EXP_ERROR, EXP_LIMIT, U } from './elementary.js'
import { refuse } from './refusal.js'

/** A smooth kernel is singular in float64, so this times n is added to the diagonal, and paid for. */
const RIDGE = 2e-13

/** What the bound loses because K is symmetric and semi-definite only nearly. By Cholesky on K with a unit diagonal. */
export function indefiniteness({ tables: [{ rows: n, at }], error }: Cost): number {
  const factor: Float64Array[] = []
  let asymmetry = 0
  for (let i = 0; i < n; i++) {
    const row = (factor[i] = new Float64Array(i + 1))
    for (let j = 0; j <= i; j++) {
      if (at(i, j) !== at(j, i)) asymmetry = Math.max(asymmetry, Math.abs(at(i, j) - at(j, i)))
      const exponent = at(i, i) / 2 + at(j, j) / 2 - at(i, j)
      const other = factor[j]
      let rest = (exponent < -EXP_LIMIT ? 0 : exp(Math.min(exponent, EXP_LIMIT))) + (j === i ? n * RIDGE : 0)
      for (let k = 0; k < j; k++) rest -= row[k] * other[k]
      row[j] = j < i ? rest / other[j] : Math.sqrt(rest)
    }
    if (!(row[i] > 0)) refuse(`the kernel is not positive semi-definite on bins 0 to ${i}, and debiasing needs that`)
  }
  return 1.01 * (n * RIDGE + n * (n + 4) * U + 2 * (asymmetry + 2 * error + EXP_ERROR))
}
