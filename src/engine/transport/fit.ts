import type { Fields } from '../../fields/algebra.js'
import type { Accuracy } from '../run/accuracy.js'
import type { Iteration, Plan, Sweep } from './plan.js'

/** What a sweep has measured, with no allowance for round-off. Objectives are in units of ε. */
interface Measurements {
  /** Σ w ⟨α_k, log(a_k / α_k)⟩ */
  readonly rowTerm: number
  /** `rowTerm` less the column term: the dual objective, which fitting the rows never lowers. */
  readonly dual: number
  /** The greatest L1 error of a plan's rows. */
  readonly marginalError: number
  /** KL(α_k | row sums) for each plan, which is what fitting its rows would add to the dual objective. */
  readonly rowGains: readonly number[]
  /** The constants that each log a, and Sinkhorn's step in it, can do without. */
  readonly rowTerms: readonly number[]
  readonly stepMeans: readonly number[]
}

/** What is proved. The plans' objective lies above the dual one by at most `infeasibility` plus `roundOff`. */
interface Bounds {
  /** The true L1 error of every plan's rows is at most this. */
  readonly marginalBound: number
  /** The infeasibility term, which further sweeps can remove. */
  readonly infeasibility: number
  /** Each plan's own, before it is weighted. */
  readonly infeasibilities: readonly number[]
  /** The round-off term, which further sweeps cannot remove. */
  readonly roundOff: number
  /** The most by which round-off moves `dual`, or any other objective that is computed from these scalings. */
  readonly valueError: number
  /** The part of `valueError` that is the round-off of the costs. */
  readonly costError: number
  /** The range of the costs that can matter at these scalings. */
  readonly usedRange: number
}

/** What tells a solver when further sweeps are pointless, and a default tolerance how far to relax. No bound depends on it. */
interface Heuristics {
  /** The part of `marginalBound` that is round-off. */
  readonly marginalRoundOff: number
  /** The part of `marginalRoundOff` that would remain if the rows were measured to be exact. */
  readonly marginalFloor: number
  /** The part of `roundOff` that pays for marginal errors which were measured, and so may yet shrink. */
  readonly measuredRoundOff: number
  /** A marginal error under this is no reason to sweep on. */
  readonly rounding: number
  /** The same for a change in `dual`. */
  readonly dualRounding: number
  /** Whether the scalings are far larger than any solution's. Their round-off is counted, but relaxes no tolerance. */
  readonly hasDiverged: boolean
}

/** How far plans with exact columns are from having exact rows too. */
export interface Fit extends Measurements, Bounds, Heuristics {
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
  ...(fit.hasDiverged ? { roundOff: 0 } : { roundOff: fit.marginalRoundOff, floor: fit.marginalFloor }),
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
