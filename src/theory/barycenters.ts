import type { Either } from 'fp-ts/lib/Either.js'
import { checkDamping, checkKeys, checkList, checkPositive, type Numbers } from '../measures/checks.js'
import { attempt, invalid, refuse, type Refusal } from '../measures/errors.js'
import { checkGaussian, type Dirac, type Gaussian } from '../measures/gaussian.js'
import { checkWeights } from '../measures/measure.js'
import { sumOver } from '../measures/vectors.js'
import { debiasedCovariance } from './covariance.js'
import { debiasedVariance, lebesgueVariance, productVariance } from './variances.js'

export interface GaussianBarycenterOptions {
  /** The paper's ε = 2ε′², for the cost ‖x − y‖². */
  readonly epsilon: number
  /** λ, as for `barycenter`. Not for `lebesgueBarycenter`. Default 0. */
  readonly damping?: number
  /** Summing to 1. Default equal. */
  readonly weights?: Numbers
}

function checkProblem(given: readonly Gaussian[], options: GaussianBarycenterOptions) {
  checkKeys('options', options, ['epsilon', 'damping', 'weights'])
  checkList('gaussians', given)
  const gaussians = Array.from(given, (input, k) => checkGaussian(`gaussians[${k}]`, input))
  const odd = gaussians.findIndex(({ mean }) => mean.length !== gaussians[0].mean.length)
  if (odd >= 0) invalid(`gaussians[${odd}] and gaussians[0] have different dimensions`)
  const weights = checkWeights(options.weights, gaussians.length)
  const covariances = gaussians.map(({ covariance }) => covariance)
  return {
    epsilon: checkPositive('epsilon', options.epsilon),
    damping: checkDamping(options.damping),
    weights,
    covariances,
    variances: covariances.map(([[variance]]) => variance),
    mean: gaussians[0].mean.map((_, axis) => sumOver(weights.length, (k) => weights[k] * gaussians[k].mean[axis])),
  }
}

function checkOnTheLine(gaussians: readonly Gaussian[], options: GaussianBarycenterOptions) {
  const problem = checkProblem(gaussians, options)
  if (problem.mean.length > 1)
    refuse(
      'Unsupported',
      `this theorem is about Gaussians on the line, and these have dimension ${problem.mean.length}`,
    )
  return problem
}

/** Theorem 1: the barycenter under OT^L, which IBP computes on an even grid. Equal variances σ² give σ² + ε/2. */
export const lebesgueBarycenter = (
  gaussians: readonly Gaussian[],
  options: GaussianBarycenterOptions,
): Either<Refusal, Gaussian> =>
  attempt(() => {
    const problem = checkOnTheLine(gaussians, options)
    if (problem.damping > 0)
      invalid('damping is for productBarycenter and debiasedBarycenter; this one is product with damping 1')
    return { kind: 'gaussian', mean: problem.mean, covariance: [[lebesgueVariance(problem)]] }
  })

/** Theorem 2: the barycenter under OT^⊗. Equal variances σ² give σ² − ε/2; from ε/2 = Σ w σ² on it is a Dirac. */
export const productBarycenter = (
  gaussians: readonly Gaussian[],
  options: GaussianBarycenterOptions,
): Either<Refusal, Gaussian | Dirac> =>
  attempt(() => {
    const problem = checkOnTheLine(gaussians, options)
    const variance = productVariance(problem)
    return variance > 0
      ? { kind: 'gaussian', mean: problem.mean, covariance: [[variance]] }
      : { kind: 'dirac', mean: problem.mean }
  })

/** Theorem 3, and its extension to any dimension: the barycenter under S_ε. Equal covariances come back unchanged,
 * and `damping` adds about λε to each variance. */
export const debiasedBarycenter = (
  gaussians: readonly Gaussian[],
  options: GaussianBarycenterOptions,
): Either<Refusal, Gaussian> =>
  attempt(() => {
    const problem = checkProblem(gaussians, options)
    const { mean, covariances, weights, epsilon, damping } = problem
    const covariance =
      mean.length === 1 ? [[debiasedVariance(problem)]] : debiasedCovariance(covariances, weights, epsilon, damping)
    return { kind: 'gaussian', mean, covariance }
  })
