import type { Fields } from '../../fields/algebra.js'
import type { Accuracy } from '../run/accuracy.js'
import { read } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { boundsOf, fitOf, scalarsOf } from './plan-bounds.js'
import { weightsOf, type Iteration, type Plan, type Sweep } from './plan.js'
import { assessSoft, type SoftFit } from './soft-fit.js'

/**
 * How far plans with exact columns are from having exact rows too. Objectives are in units of ε. The plans' objective
 * lies above the dual one by at most `slack`, which sweeps can remove, plus `noise`, which they cannot.
 */
export interface Fit {
  /** Σ w ⟨α_k, log(a_k / α_k)⟩ */
  readonly rowTerm: number
  /** `rowTerm` less the column term: the dual objective, which fitting the rows never lowers. */
  readonly dual: number
  /** The greatest L1 error of a plan's rows, as measured. */
  readonly marginalError: number
  /** The same with rounding counted: the true error is at most this. */
  readonly marginalBound: number
  /** The part of `marginalBound` that is rounding. */
  readonly marginalNoise: number
  /** The most rounding in a plan's rows: the part of `marginalNoise` that cannot be measured. */
  readonly marginalFloor: number
  readonly slack: number
  /** Each plan's own, before they are weighed. A row gain is KL(α_k | row sums). */
  readonly slacks: readonly number[]
  readonly rowGains: readonly number[]
  /** The constants that each log a, and Sinkhorn's step in it, can do without. */
  readonly rowTerms: readonly number[]
  readonly stepMeans: readonly number[]
  readonly noise: number
  /** The part of `noise` that pays for marginal errors which were measured, and so may yet shrink. */
  readonly measuredNoise: number
  /** The most by which rounding moves `dual`, or any other objective that is read off these scalings. */
  readonly valueError: number
  /** A marginal error under this is no reason to sweep on. It steers the solver, and no bound rests on it. */
  readonly rounding: number
  /** The same for a change in `dual`. */
  readonly dualRounding: number
  /** Whether the scalings are far larger than any solution's. Their rounding counts, but excuses nothing. */
  readonly isWild: boolean
  readonly soft?: SoftFit
}

export const marginalsOf = (fit: Fit): Accuracy => ({
  reached: fit.marginalBound,
  ...(fit.isWild ? { noise: 0 } : { noise: fit.marginalNoise, floor: fit.marginalFloor }),
})

/** A sweep, and how far its plans are from their solution. */
export interface Assessed extends Sweep {
  readonly fit: Fit
  /** With a ρ: what each plan's rows should sum to at these scalings, at mass 1. */
  readonly rowMarginals?: Fields
}

/** The plans with the masses and the weights that they have at a sweep. Only a ρ changes those. */
export const asBalanced = (
  { plans }: Iteration,
  { rowMarginals, fit }: Pick<Assessed, 'rowMarginals' | 'fit'>,
): readonly Plan[] =>
  rowMarginals
    ? plans.map((plan, k) => ({ ...plan, masses: rowMarginals[k], weight: fit.soft?.shares[k] ?? 1 }))
    : plans

/** A larger β is worked out again if it is needed, which is seldom. */
const LARGEST_KEPT = 2 ** 22

export function* assess(run: Run, iteration: Iteration, sweep: Sweep): Steps<Assessed> {
  const { plans, freedom = 1 } = iteration
  if (plans[0].rho) return yield* assessSoft(run, iteration, sweep)
  const { a, pushed, beta, pulled } = sweep
  const scalars = [sweep.columnTerm, plans.map((plan, k) => scalarsOf(plan, sweep, k))] as const
  const [taken, numbers] = yield* read(run, scalars, [a, pushed, pulled, beta.size <= LARGEST_KEPT && beta])
  const columnTerm = taken / freedom
  const parts = plans.map((plan, k) => boundsOf(run.arithmetic, plan, numbers[k], columnTerm))
  return { fit: fitOf(parts, weightsOf(plans), columnTerm), ...sweep }
}
