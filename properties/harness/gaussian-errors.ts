// From the solver's promise on F to what it implies for moments.
//
// Among all measures with given moments the Gaussian is nearest to a Gaussian input, and at the optimum the potentials
// are quadratic. So an objective within g of the least puts the mean within √g, and the variance within √(2g / Φ″),
// where Φ(v) = Σ w OT^⊗(α_k, N(v)). What the other two objectives add to Φ is convex, and can only help.
import { moments, unwrap } from '../../src/index.js'
import { discretized, GRID_ERROR } from '../generators/gaussians.js'
import { integral } from './dense.js'

/** ∂²OT^⊗(N(σ²), N(v)) / ∂v² */
export function curvature(inputVariance, variance, epsilon) {
  const radical = Math.sqrt((epsilon / 2) ** 2 + 4 * inputVariance * variance)
  return (4 * inputVariance ** 2) / (radical * (radical + epsilon / 2) ** 2)
}

/** IBP takes its default: 1e-9, as far as float64 can prove that on these grids. */
const TOLERANCES = { debiased: 1e-7, product: 1e-5 }

/** Solves Gaussians on the line on a grid fine enough for a barycenter of the `expected` variance (0 for a Dirac). */
export async function solveOnLine(lab, { gaussians, variances, weights, epsilon, damping }, method, expected) {
  const spread = {
    least: Math.min(...variances, expected || Infinity),
    greatest: Math.max(...variances),
    widest: Math.max(...variances, expected),
  }
  const { support, centre, measures } = discretized(gaussians, weights, epsilon, spread)
  const asked = TOLERANCES[method] && lab.reachable(TOLERANCES[method])
  const { measure, tolerance } = await lab.barycenter(measures, { method, damping, weights, epsilon, tolerance: asked })
  const { mean, covariance } = unwrap(moments(measure))
  const [[variance]] = covariance
  const gap = tolerance * epsilon + GRID_ERROR
  // Φ″ falls with v, so it is least at the far end.
  const bend = integral(
    weights,
    variances.map((input) => curvature(input, Math.max(variance, expected), epsilon)),
  )
  return {
    support,
    measures,
    measure,
    mean: mean[0],
    centre: centre[0],
    variance,
    gap,
    varianceError: Math.sqrt((2 * gap) / bend),
  }
}

export async function judgeMoments(judge, lab, problem, method, expected) {
  const solved = await solveOnLine(lab, problem, method, expected)
  judge.near('the mean', solved.mean, solved.centre, Math.sqrt(solved.gap))
  judge.near('the variance', solved.variance, expected, solved.varianceError)
  return solved
}
