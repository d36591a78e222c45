import { unwrap } from '../../src/index.js'
import { debiasedBarycenter, lebesgueBarycenter, productBarycenter } from '../../src/theory/index.js'
import { sum } from './dense.js'

const THEOREMS = { debiased: debiasedBarycenter, ibp: lebesgueBarycenter, product: productBarycenter }

export const predicted = (method, { gaussians, weights, epsilon, damping }) =>
  unwrap(THEOREMS[method](gaussians, { weights, epsilon, damping }))

/** 0 for a Dirac. */
export const predictedVariance = (method, problem) => predicted(method, problem).covariance?.[0][0] ?? 0

export function valueOf({ centre, quadratic, linear, constant }, point) {
  const u = point.map((x, a) => x - centre[a])
  return constant + sum(u.map((x, a) => x * (linear[a] + sum(u.map((y, b) => quadratic[a][b] * y)))))
}
