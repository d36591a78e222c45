// Between measures on two cells a plan has one free entry, which a quadratic equation gives at any cost.
import { big, bigCosts, bigMasses, total } from './fifty-digits.js'

const xLogX = (x) => (x.isZero() ? x : x.times(x.ln()))
const negativeEntropy = (masses) => total(masses.map(xLogX))
const lesser = (x, y) => (x.lt(y) ? x : y)

/** OT^⊗/ε for a symmetric cost that is 0 on the diagonal. The entries have π₁₂ π₂₁ = e^(−2c) π₁₁ π₂₂. */
function transport(cost, alpha, beta) {
  const [p, q] = [0, 1].map((cell) => lesser(alpha[cell], beta[cell]))
  const [moved, ratio] = [alpha[0].minus(beta[0]).abs(), cost.gt(1e6) ? big(0) : cost.times(-2).exp()]
  const [linear, constant] = [moved.plus(ratio.times(p.plus(q))), ratio.times(p).times(q)]
  const root = linear
    .pow(2)
    .plus(constant.times(4).times(big(1).minus(ratio)))
    .sqrt()
  const back = constant.isZero() ? constant : constant.times(2).div(linear.plus(root))
  const entries = [p.minus(back), q.minus(back), back, back.plus(moved)]
  return cost
    .times(moved.plus(back.times(2)))
    .plus(negativeEntropy(entries))
    .minus(negativeEntropy(alpha))
    .minus(negativeEntropy(beta))
}

/** F at a candidate, but for the terms that depend on the inputs alone. */
export function objectiveOnTwoCells(problem, candidate) {
  const { method, measures, weights, epsilon, damping = +(method === 'ibp') } = problem
  const [[[, cost]], alpha] = [bigCosts(problem), bigMasses(candidate)]
  const across = total(
    bigMasses(weights).map((weight, k) => weight.times(transport(cost, bigMasses(measures[k]), alpha))),
  )
  const own = method === 'debiased' ? transport(cost, alpha, alpha).div(2) : big(0)
  return across
    .minus(own)
    .plus(negativeEntropy(alpha).times(big(damping)))
    .times(big(epsilon))
}
