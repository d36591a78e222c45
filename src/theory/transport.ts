// Entropic transport between Gaussians, after Janati, Muzellec, Peyré and Cuturi (2020).
// With s = ε/2, everything follows from D = (4 A^½ B A^½ + s²)^½.
import type { Either } from 'fp-ts/lib/Either.js'
import { checkChoice, checkKeys, checkPositive } from '../measures/checks.js'
import { attempt, invalid, type Refusal } from '../measures/errors.js'
import { checkGaussian, type Gaussian } from '../measures/gaussian.js'
import { sum, sumOver } from '../measures/vectors.js'
import { matrixOf, sandwich, spectrumOf, trace, type Matrix } from './matrices.js'

/** x ↦ uᵀ quadratic u + ⟨linear, u⟩ + constant, where u = x − centre. */
export interface Quadratic {
  readonly centre: readonly number[]
  readonly quadratic: Matrix
  readonly linear: readonly number[]
  readonly constant: number
}

export interface GaussianTransport {
  readonly value: number
  readonly transportCost: number
  /** f and g for the product reference, with ⟨α, f⟩ = ⟨β, g⟩ as `transport` gives them. For α = β both are h_α. */
  readonly potentials: readonly [Quadratic, Quadratic]
}

/** OT^⊗, its transport cost, and the potential on α's side. */
function fromSideOf(alpha: Gaussian, beta: Gaussian, epsilon: number) {
  const s = epsilon / 2
  const own = spectrumOf(alpha.covariance)
  const joint = spectrumOf(sandwich(own.map(Math.sqrt), beta.covariance))
  // An eigenvalue of D − s, in a form that does not cancel.
  const lifted = (m: number) => (4 * m) / (Math.hypot(2 * Math.sqrt(m), s) + s)
  const gap = alpha.mean.map((x, axis) => x - beta.mean[axis])
  const transportCost = sum([
    ...gap.map((x) => x * x),
    trace(alpha.covariance),
    trace(beta.covariance),
    ...joint.values.map((m) => -lifted(m)),
  ])
  const value = transportCost + s * sum(joint.values.map((m) => Math.log1p(lifted(m) / (2 * s))))

  // ∇f(x) = 2 (x − E[y | x]), and E[y | x] is affine with this slope.
  const slope = sandwich(
    own.map((variance) => 1 / Math.sqrt(variance)),
    joint.map((m) => lifted(m) / 2),
  )
  const quadratic = matrixOf(gap.length, (i, j) => +(i === j) - slope[i][j])
  const meanOfQuadratic = sumOver(gap.length, (i) =>
    sumOver(gap.length, (j) => quadratic[i][j] * alpha.covariance[i][j]),
  )
  const potential: Quadratic = {
    centre: alpha.mean,
    quadratic,
    linear: gap.map((x) => 2 * x),
    constant: value / 2 - meanOfQuadratic,
  }
  return { value, transportCost, potential }
}

/** KL(N | Lebesgue) = −½ log det(2πe · covariance) */
const negativeEntropy = ({ covariance }: Gaussian) =>
  -sum(spectrumOf(covariance).values.map((variance) => Math.log(2 * Math.PI * Math.E * variance))) / 2

function checkPair(alpha: Gaussian, beta: Gaussian, options: { readonly epsilon: number }, keys: readonly string[]) {
  checkKeys('options', options, keys)
  const [first, second] = [checkGaussian('alpha', alpha), checkGaussian('beta', beta)]
  if (first.mean.length !== second.mean.length)
    invalid(`alpha has dimension ${first.mean.length} and beta ${second.mean.length}`)
  return [first, second, checkPositive('epsilon', options.epsilon)] as const
}

/** OT^⊗ or OT^L between Gaussians of any dimension, with the quadratic potentials of the paper's proofs. */
export const gaussianTransport = (
  alpha: Gaussian,
  beta: Gaussian,
  options: { readonly epsilon: number; readonly reference?: 'product' | 'lebesgue' },
): Either<Refusal, GaussianTransport> =>
  attempt(() => {
    const [first, second, epsilon] = checkPair(alpha, beta, options, ['epsilon', 'reference'])
    const reference = checkChoice('reference', options.reference ?? 'product', ['product', 'lebesgue'])
    const { value, transportCost, potential } = fromSideOf(first, second, epsilon)
    const entropies = reference === 'lebesgue' ? negativeEntropy(first) + negativeEntropy(second) : 0
    return {
      value: value + epsilon * entropies,
      transportCost,
      potentials: [potential, fromSideOf(second, first, epsilon).potential],
    }
  })

/** S_ε between Gaussians of any dimension. */
export const gaussianDivergence = (
  alpha: Gaussian,
  beta: Gaussian,
  options: { readonly epsilon: number },
): Either<Refusal, number> =>
  attempt(() => {
    const [first, second, epsilon] = checkPair(alpha, beta, options, ['epsilon'])
    const between = (x: Gaussian, y: Gaussian) => fromSideOf(x, y, epsilon).value
    return between(first, second) - (between(first, first) + between(second, second)) / 2
  })
