import { invalid, refuse } from '../measures/errors.js'
import { extremes, sumOver } from '../measures/vectors.js'
import { isGiven, type Geometry, type MatrixGeometry } from './geometry.js'
import { costSize } from './range.js'

/** The test below takes n³/6 steps: about ten seconds at this size. */
const MAX_TESTED_BINS = 4096
/** Sixteen roundings in float32. */
const FLOAT32_SLACK = 2 ** -20
/** ‖x‖² + ‖y‖² − 2⟨x, y⟩ rounds a small cost as much as a large one. Past this many ε, a cost is taken to forbid its move. */
const LARGEST_SHARED = 1e4
/** A smooth kernel is singular in float64, so eigenvalues down to −n times this count as rounding. */
const EIGENVALUE_SLACK = 1e-13
/** For costs that were rounded more coarsely. */
const RIDGES = [1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2]

/** What float32 may have done to any entry, however small. */
const sharedRounding = (geometry: MatrixGeometry) =>
  FLOAT32_SLACK * Math.max(geometry.epsilon, Math.min(costSize(geometry), LARGEST_SHARED * geometry.epsilon))

/** An entry of K under e^−this times the diagonal is 0 in float64. */
const UNDERFLOW = 750

/** The most by which a cost differs from that of the way back, among the moves for which `matters`. */
export function asymmetryOf(geometry: Geometry, matters = (_i: number, _j: number) => true): number {
  if (!isGiven(geometry)) return 0
  const { matrix } = geometry
  let asymmetry = 0
  for (let i = 0; i < matrix.length; i++)
    for (let j = 0; j < i; j++)
      if (matrix[i][j] !== matrix[j][i] && matters(i, j))
        asymmetry = Math.max(asymmetry, Math.abs(matrix[i][j] - matrix[j][i]))
  return asymmetry
}

export function checkSymmetric(geometry: Geometry, purpose: string, advice: string): void {
  if (!isGiven(geometry)) return
  const [{ matrix }, shared] = [geometry, sharedRounding(geometry)]
  for (let i = 0; i < matrix.length; i++) {
    for (let j = 0; j < i; j++) {
      const [below, above] = [matrix[i][j], matrix[j][i]]
      if (Math.abs(below - above) > Math.max(FLOAT32_SLACK * Math.min(Math.abs(below), Math.abs(above)), shared)) {
        invalid(
          `${purpose} needs a symmetric cost, but cost[${j}][${i}] is ${above} and cost[${i}][${j}] is ${below}; ${advice}`,
        )
      }
    }
  }
}

/** Of K scaled to a unit diagonal. */
const correlation = ({ matrix, epsilon }: MatrixGeometry, i: number, j: number) =>
  Math.exp((matrix[i][i] / 2 + matrix[j][j] / 2 - matrix[i][j]) / epsilon)

/** Cholesky, with a ridge on the diagonal. Returns the first bin with no positive pivot, or −1. */
function firstIndefiniteBin(geometry: MatrixGeometry, ridge: number): number {
  const factor: Float64Array[] = []
  for (let i = 0; i < geometry.matrix.length; i++) {
    const row = (factor[i] = new Float64Array(i + 1))
    for (let j = 0; j <= i; j++) {
      const other = factor[j]
      let rest = correlation(geometry, i, j)
      for (let k = 0; k < j; k++) rest -= row[k] * other[k]
      row[j] = j < i ? rest / other[j] : Math.sqrt(rest + ridge)
    }
    if (!(row[i] > 0)) return i
  }
  return -1
}

/** The ridges that rounding can call for: errors at random add up as the root of a row's sum. */
function widerRidges(geometry: MatrixGeometry): number[] {
  const { matrix, epsilon } = geometry
  const sums = matrix.map((_, i) => sumOver(matrix.length, (j) => Math.min(1, correlation(geometry, i, j))))
  return RIDGES.filter((ridge) => ridge <= (Math.sqrt(extremes(sums)[1]) * sharedRounding(geometry)) / epsilon)
}

/** In units of ε. Where K is 0 both ways, it is symmetric whatever the costs. */
const kernelAsymmetry = (geometry: MatrixGeometry) =>
  asymmetryOf(geometry, (i, j) => correlation(geometry, i, j) + correlation(geometry, j, i) > 0) / geometry.epsilon

/** Cholesky takes too long to be run a second time on more bins. */
const MAX_RETESTED_BINS = 512

/**
 * What `checkDebiasable` gave as `computed`, but for the exact K of the given costs and not the one that float64 makes of
 * them. If K is definite by more than its round-off, only its asymmetry is left.
 */
export function exactDefinitenessError(geometry: Geometry, computed: number): number {
  if (!isGiven(geometry)) return 0
  const [{ matrix, epsilon }, n] = [geometry, geometry.matrix.length]
  const ofEntries = 4 * Number.EPSILON * (extremes(matrix.map((row, j) => Math.abs(row[j])))[1] / epsilon + UNDERFLOW)
  const margin = n * (ofEntries + n * Number.EPSILON)
  const isDefinite = n <= MAX_RETESTED_BINS && firstIndefiniteBin(geometry, -margin) < 0
  return isDefinite ? 2.04 * kernelAsymmetry(geometry) + 1e-300 : computed + 2 * ofEntries
}

/**
 * S_ε is non-negative and convex when K is symmetric positive semi-definite, as it always is for ‖x − y‖^p with p ≤ 2.
 * A matrix can only be shown to be near such a kernel. This gives what the debiased lower bound loses by that, in units of ε.
 */
export function checkDebiasable(geometry: Geometry, advice: string): number {
  if (!isGiven(geometry)) return 0
  const { matrix, epsilon } = geometry
  const [n, columns] = [matrix.length, matrix[0].length]
  if (n !== columns) invalid(`debiasing needs a square, symmetric cost, but cost is ${n}×${columns}; ${advice}`)
  if (n > MAX_TESTED_BINS) {
    refuse(
      'TooLarge',
      `debiasing with a cost matrix is limited to ${MAX_TESTED_BINS} bins, and cost has ${n}; give positions instead`,
    )
  }
  checkSymmetric(geometry, 'debiasing', advice)
  const least = n * EIGENVALUE_SLACK
  const bin = firstIndefiniteBin(geometry, least)
  const ridge = bin < 0 ? 0 : widerRidges(geometry).find((wider) => firstIndefiniteBin(geometry, wider) < 0)
  if (ridge === undefined) {
    invalid(
      `debiasing needs a positive semi-definite kernel exp(−cost/epsilon), but at epsilon ${epsilon} it has a ` +
        `negative eigenvalue on bins 0 to ${bin}, so the divergence may be negative and not convex; ${advice}. ` +
        'Squared geodesics often fail so. Straight-line distances pass at every epsilon, so give the points themselves ' +
        "(a mesh's vertices, or unit vectors for a sphere), or periods for angles; a smaller epsilon may pass too",
    )
  }
  // Cholesky's own rounding can hide an eigenvalue of −n² roundoffs.
  const ofRounding = 3 * least + n * n * Number.EPSILON
  return ofRounding + 1.02 * (ridge + 2 * kernelAsymmetry(geometry))
}
