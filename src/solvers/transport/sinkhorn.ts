import {
  apply,
  geometricMean,
  meanLog,
  normalize,
  over,
  pow,
  times,
  transpose,
  type Field,
  type Fields,
} from '../../fields/algebra.js'
import { weightsOf, type Iteration, type Plan, type Sweep } from './plan.js'

/** What the columns are to sum to, given Kᵀa. */
export type Columns = (pushed: Fields) => Pick<Sweep, 'beta' | 'columnTerm'>

/** Sinkhorn's algorithm: b ← β / Kᵀa and a ← α / K b, for several plans towards one β. */
export const sinkhorn = (plans: readonly Plan[], columns: Columns): Iteration => ({
  plans,
  sweep(a, pushed = plans.map(({ K }, k) => apply(transpose(K), a[k]))) {
    const { beta, columnTerm } = columns(pushed)
    const b = pushed.map((each) => over(beta, each))
    const pulled = plans.map(({ K }, k) => apply(K, b[k]))
    const next = plans.map(({ masses }, k) => over(masses, pulled[k]))
    return { a, pushed, beta, columnTerm, b, pulled, next }
  },
  on: (others) => sinkhorn(others, columns),
})

/** The same with β given. */
export const towards = (plans: readonly Plan[], beta: Field): Iteration =>
  sinkhorn(plans, (pushed) => ({ beta, columnTerm: meanLog(beta, geometricMean(pushed, weightsOf(plans))) }))

/** The same with β = (d ⊙ Π (Kᵀa_k)^w_k)^freedom, at mass 1. */
export function towardsBarycenter(plans: readonly Plan[], d: Field, freedom: number): Iteration {
  const { sweep } = sinkhorn(plans, (pushed) => {
    const { unit, logMass } = normalize(pow(times(d, geometricMean(pushed, weightsOf(plans))), freedom))
    return { beta: unit, columnTerm: logMass }
  })
  return { plans, freedom, sweep, on: (others) => towardsBarycenter(others, d, freedom) }
}
