import {
  apply,
  geometricMean,
  meanLog,
  normalize,
  normalized,
  pow,
  times,
  transpose,
  type Field,
  type Fields,
} from '../../fields/algebra.js'
import { fitted, pooled, thetaOf, weightsOf, type Iteration, type Plan, type Sweep } from './plan.js'

/** What the columns are to sum to, given Kᵀa. */
export type Columns = (pushed: Fields) => Pick<Sweep, 'beta' | 'drawnTo' | 'columnTerm'>

/**
 * Sinkhorn's algorithm: b ← β / Kᵀa and a ← α / K b, for several plans towards one β. With a ρ, both sums are raised to
 * the power 1 − θ (Chizat, Peyré, Schmitzer and Vialard 2018).
 */
export const sinkhorn = (plans: readonly Plan[], columns: Columns): Iteration => ({
  plans,
  sweep(a, pushed = plans.map(({ K }, k) => apply(transpose(K), a[k]))) {
    const [{ beta, drawnTo, columnTerm }, theta] = [columns(pushed), thetaOf(plans)]
    const b = pushed.map((each) => fitted(drawnTo ?? beta, each, theta))
    const pulled = plans.map(({ K }, k) => apply(K, b[k]))
    const next = plans.map(({ masses }, k) => fitted(masses, pulled[k], theta))
    return { a, pushed, beta, drawnTo, columnTerm, b, pulled, next }
  },
  on: (others) => sinkhorn(others, columns),
})

/** The same with β given. */
export const towards = (plans: readonly Plan[], beta: Field): Iteration =>
  sinkhorn(plans, (pushed) => ({ beta, columnTerm: meanLog(beta, geometricMean(pushed, weightsOf(plans))) }))

/** With a ρ the plans' columns have the mean β = d ⊙ P, and the barycenter that draws them is d ⊙ P^(1−θ). */
export function barycenterBehind(plans: readonly Plan[], beta: Field, P: Field): Field | undefined {
  const theta = thetaOf(plans)
  return theta ? normalized(times(beta, P, -theta)) : undefined
}

/** The same with β = (d ⊙ P)^marginalExponent, at mass 1. */
export function towardsBarycenter(plans: readonly Plan[], d: Field, marginalExponent: number): Iteration {
  const { sweep } = sinkhorn(plans, (pushed) => {
    const P = pooled(plans, pushed)
    const { unit, logMass } = normalize(pow(times(d, P), marginalExponent))
    return { beta: unit, drawnTo: barycenterBehind(plans, unit, P), columnTerm: logMass }
  })
  return { plans, marginalExponent, sweep, on: (others) => towardsBarycenter(others, d, marginalExponent) }
}
