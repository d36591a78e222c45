// Newton's step on the dual in log a, on the host and with whole plans. It sees links of every strength at once, where
// a first-order method must find each by itself.

/** One plan, by its rows. */
export interface DensePlan {
  readonly weight: number
  /** What the rows should sum to. */
  readonly masses: Float64Array
  /** Row i's share of each column. */
  readonly shares: readonly Float64Array[]
  /** With a ρ: what its own columns sum to. */
  readonly columns?: Float64Array
  /** What each row holds too little, if that is known more precisely than its shares can tell. */
  readonly residuals?: Float64Array
}

interface Terms {
  readonly marginalExponent: number
  /** θ = ε / (ρ + ε) */
  readonly theta: number
  readonly reaches: readonly Float64Array[]
  readonly negligible: number
}

/** Keeps the system regular where scaling a plan changes nothing. */
const RIDGE = 1e-15

function inner(xs: Float64Array, ys: Float64Array): number {
  let total = 0
  for (let j = 0; j < xs.length; j++) total += xs[j] * ys[j]
  return total
}

/** Gaussian elimination, in place. The matrix is definite but for a scaling of its rows, so it needs no pivoting. */
function solveInPlace(matrix: readonly Float64Array[], right: Float64Array): Float64Array {
  const n = right.length
  for (let k = 0; k < n; k++) {
    const pivot = matrix[k]
    for (let i = k + 1; i < n; i++) {
      const row = matrix[i]
      const factor = row[k] / pivot[k]
      if (!factor) continue
      for (let j = k + 1; j < n; j++) row[j] -= factor * pivot[j]
      right[i] -= factor * right[k]
    }
  }
  for (let i = n - 1; i >= 0; i--) {
    for (let j = i + 1; j < n; j++) right[i] -= matrix[i][j] * right[j]
    right[i] /= matrix[i][i]
  }
  return right
}

/**
 * The step for each plan's rows. Each row is damped by its own error over its reach, so that on flat ground it moves
 * by about that reach. A row lighter than `negligible` only follows its neighbours. With `marginalExponent`
 * the columns are a barycenter's, and move too.
 */
export function newtonStep(
  plans: readonly DensePlan[],
  columns: Float64Array,
  { marginalExponent, theta, reaches, negligible }: Terms,
): Float64Array[] {
  const rows = plans.flatMap((plan, k) =>
    plan.shares.map((shares, i) => {
      const entries = shares.map((share, j) => share * (plan.columns ?? columns)[j])
      const pulls = plan.columns ? entries.map((entry, j) => entry && entry / columns[j]) : shares
      return {
        plan,
        shares,
        pulls,
        entries,
        reach: reaches[k][i],
        mass: plan.masses[i],
        residual: plan.residuals?.[i],
        sum: entries.reduce((x, y) => x + y),
      }
    }),
  )
  const errors = Float64Array.from(rows, ({ mass, sum, residual = mass - sum }) =>
    Math.max(mass, sum) < negligible ? 0 : residual,
  )
  const hessian = rows.map(() => new Float64Array(rows.length))
  rows.forEach((row, i) => {
    hessian[i][i] += Math.abs(errors[i]) / row.reach + RIDGE * Math.max(row.mass, row.sum) + 1e-300
    hessian[i][i] += theta * (row.sum + row.mass / (1 - theta))
    for (let l = 0; l <= i; l++) {
      const other = rows[l]
      if (!marginalExponent && other.plan !== row.plan) continue
      const link = (1 - theta) * inner(row.entries, other.shares)
      if (marginalExponent) {
        const pull = theta ? (1 - theta) * inner(row.entries, other.pulls) : link
        const covariance = marginalExponent * (pull - row.sum * other.sum)
        hessian[i][l] += other.plan.weight * covariance
        if (l < i) hessian[l][i] += row.plan.weight * covariance
      }
      if (l === i || other.plan !== row.plan) continue
      // As a Laplacian, so that a weak link is not lost beside a row's own mass.
      hessian[i][l] -= link
      hessian[l][i] -= link
      hessian[i][i] += link
      hessian[l][l] += link
    }
  })
  const limit = 2 * rows.reduce((longest, { reach }) => Math.max(longest, reach), 0)
  const moves = solveInPlace(hessian, errors).map((move) => Math.max(-limit, Math.min(limit, move)) || 0)
  let end = 0
  return plans.map(({ masses }) => moves.subarray(end, (end += masses.length)))
}
