import { invalid, refuse } from '../measures/errors.js'
import type { Geometry, MatrixGeometry } from './geometry.js'

/** The test below takes n³/6 steps: about ten seconds at this size. */
const MAX_TESTED_BINS = 4096
const SYMMETRY_SLACK = 1e-12
/** A smooth kernel is singular in float64, so eigenvalues down to −n times this count as rounding. */
const EIGENVALUE_SLACK = 1e-13

/** Only a matrix that the caller gave needs testing. */
const isGiven = (geometry: Geometry): geometry is MatrixGeometry =>
  geometry.kind === 'matrix' && geometry.tabulationError === undefined

export function checkSymmetric(geometry: Geometry, purpose: string, advice: string): void {
  if (!isGiven(geometry)) return
  const { matrix, epsilon } = geometry
  for (let i = 0; i < matrix.length; i++) {
    for (let j = 0; j < i; j++) {
      const [below, above] = [matrix[i][j], matrix[j][i]]
      if (Math.abs(below - above) > SYMMETRY_SLACK * Math.max(Math.abs(below), epsilon)) {
        invalid(
          `${purpose} needs a symmetric cost, but cost[${j}][${i}] is ${above} and cost[${i}][${j}] is ${below}; ${advice}`,
        )
      }
    }
  }
}

/** Cholesky on K scaled to a unit diagonal. Returns the first bin with no positive pivot, or −1. */
function firstIndefiniteBin({ matrix, epsilon }: MatrixGeometry): number {
  const factor: Float64Array[] = []
  for (let i = 0; i < matrix.length; i++) {
    const row = (factor[i] = new Float64Array(i + 1))
    for (let j = 0; j <= i; j++) {
      const other = factor[j]
      let rest = Math.exp((matrix[i][i] / 2 + matrix[j][j] / 2 - matrix[i][j]) / epsilon)
      for (let k = 0; k < j; k++) rest -= row[k] * other[k]
      row[j] = j < i ? rest / other[j] : Math.sqrt(rest + matrix.length * EIGENVALUE_SLACK)
    }
    if (!(row[i] > 0)) return i
  }
  return -1
}

const definitenessErrors = new WeakMap<Geometry, number>()

/** What the debiased lower bound loses, in units of ε, because a matrix passes its tests only to within their slack. */
export function definitenessError(geometry: Geometry): number {
  if (!isGiven(geometry)) return 0
  const known = definitenessErrors.get(geometry)
  if (known !== undefined) return known
  const { matrix, epsilon } = geometry
  const n = matrix.length
  let asymmetry = 0
  for (let i = 0; i < n; i++)
    for (let j = 0; j < i; j++) asymmetry = Math.max(asymmetry, Math.abs(matrix[i][j] - matrix[j][i]))
  // Cholesky's own rounding can hide an eigenvalue of −n² roundoffs.
  const error = n * (3 * EIGENVALUE_SLACK + n * Number.EPSILON) + (2 * asymmetry) / epsilon
  definitenessErrors.set(geometry, error)
  return error
}

/** S_ε is non-negative and convex when K is symmetric positive semi-definite. ‖x − y‖^p, p ≤ 2, always is. */
export function checkDebiasable(geometry: Geometry, advice: string): void {
  if (!isGiven(geometry)) return
  const [rows, columns] = [geometry.matrix.length, geometry.matrix[0].length]
  if (rows !== columns) invalid(`debiasing needs a square, symmetric cost, but cost is ${rows}×${columns}; ${advice}`)
  if (rows > MAX_TESTED_BINS) {
    refuse(
      'TooLarge',
      `debiasing with a cost matrix is limited to ${MAX_TESTED_BINS} bins, and cost has ${rows}; give positions instead`,
    )
  }
  checkSymmetric(geometry, 'debiasing', advice)
  const bin = firstIndefiniteBin(geometry)
  if (bin >= 0) {
    invalid(
      `debiasing needs a positive semi-definite kernel exp(−cost/epsilon), but at epsilon ${geometry.epsilon} it has a ` +
        `negative eigenvalue on bins 0 to ${bin}, so the divergence may be negative and not convex; ${advice}`,
    )
  }
}
