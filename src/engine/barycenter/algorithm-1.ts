// Algorithm 1 of Janati, Cuturi and Gramfort (2020).
import {
  apply,
  over,
  overEach,
  pow,
  powerMean,
  times,
  transpose,
  type Field,
  type Fields,
} from '../../fields/algebra.js'
import { thetaOf, weightsOf, type Plan } from '../transport/plan.js'

/** What a sweep starts from. The paper starts with ones. */
export interface Start {
  readonly b: Fields
  readonly d: Field
}

export interface Iterate extends Start {
  readonly a: Fields
  /** Kᵀa_k */
  readonly pushed: Fields
  readonly alpha: Field
  /** The d that α was made from. */
  readonly lastD: Field
}

export type RuleForD = (d: Field, alpha: Field) => Field

export interface Rules {
  readonly plans: readonly Plan[]
  readonly nextD: RuleForD
  /** λ, which is 0 in the paper. */
  readonly damping: number
}

export function sweep({ plans, nextD, damping }: Rules, { b, d }: Start): Iterate {
  const theta = thetaOf(plans)
  const a = plans.map(({ masses, K }, k) => over(masses, pow(apply(K, b[k]), 1 - theta)))
  const pushed = plans.map(({ K }, k) => apply(transpose(K), a[k]))
  const P = powerMean(pushed, weightsOf(plans), theta)
  const alpha = pow(times(d, P), 1 / (1 + damping))
  const columns = pushed.map((each) => times(alpha, over(each, P), theta))
  return { a, pushed, alpha, b: overEach(columns, pushed), d: nextD(d, alpha), lastD: d }
}
