import type { Fields } from '../../fields/algebra.js'
import type { Accuracy } from '../run/accuracy.js'
import type { Iteration, Plan, Sweep } from './plan.js'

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
  readonly marginalRoundOff: number
  /** The most rounding in a plan's rows: the part of `marginalRoundOff` that cannot be measured. */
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
  readonly measuredRoundOff: number
  /** The most by which rounding moves `dual`, or any other objective that is read off these scalings. */
  readonly valueError: number
  /** The part of `valueError` that is the round-off of the costs. */
  readonly costError: number
  /** The range of the costs that can matter at these scalings. */
  readonly usedRange: number
  /** A marginal error under this is no reason to sweep on. It steers the solver, and no bound rests on it. */
  readonly rounding: number
  /** The same for a change in `dual`. */
  readonly dualRounding: number
  /** Whether the scalings are far larger than any solution's. Their rounding counts, but excuses nothing. */
  readonly hasDiverged: boolean
  readonly soft?: SoftFit
}

/** What a ρ adds to a fit, with r = ρ/ε. */
interface SoftFit {
  /** 1 + 2r. A plan whose objective at mass 1 is J carries a mass in proportion to e^(−J / stiffness). */
  readonly stiffness: number
  /** The soft mean of those objectives. */
  readonly meanObjective: number
  /** The two parts of the marginal error: within a plan at mass 1, and in the plans' shares. */
  readonly rowError: number
  readonly shareError: number
  /** Each plan's share of the rows' mass. */
  readonly shares: readonly number[]
  /** The logarithm of that over its share of the columns' mass. */
  readonly mismatches: readonly number[]
  /** What to add to each log a, for the rows' shares to be the ones that those objectives call for. */
  readonly shifts: readonly number[]
}

export const marginalsOf = (fit: Fit): Accuracy => ({
  reached: fit.marginalBound,
  ...(fit.hasDiverged ? { noise: 0 } : { noise: fit.marginalRoundOff, floor: fit.marginalFloor }),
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
