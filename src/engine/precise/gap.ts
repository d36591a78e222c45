// The gap of a barycenter, from its two bounds in double-double arithmetic.
import { subtract, ZERO, type Precise } from './double-double.js'
import {
  covering,
  leastObjective,
  logPooled,
  objectiveAt,
  type OwnScaling,
  type PreciseProblem,
  type RowScalings,
} from './objective.js'
import { largestOf, type Logs } from './plans.js'

/** A barycenter and the logarithms that bound its gap, on the host. Each a_k is on its input's occupied cells. */
export interface BarycenterWitness {
  readonly masses: Float64Array
  readonly logA: readonly Float64Array[]
  readonly logD: Float64Array
  /** The a_k and, for `debiased`, the e of the lower bound. */
  readonly dualLogA: readonly Float64Array[]
  readonly logE?: Float64Array
}

export interface RefinedBarycenter extends BarycenterWitness {
  /** In units of ε, as is `lowerBound`, which leaves out the terms that cancel in a gap. */
  readonly gap: number
  readonly lowerBound: number
  readonly marginalError: number
  /** If `gap` is for inputs within this of the given ones in L1, because no plans from those avoid the forbidden moves. */
  readonly massChange?: number
}

export interface Lower {
  readonly value: Precise
  readonly logA: readonly Logs[]
  readonly e?: OwnScaling
}

export interface Iterate {
  readonly masses: Float64Array
  readonly rows: RowScalings
  readonly logD: Logs
}

const rounded = (logs: Logs): Float64Array => Float64Array.from(logs, ([high]) => high)

export const better = (x: Lower, y: Lower) => (subtract(y.value, x.value)[0] > 0 || !(x.value[0] > -Infinity) ? y : x)

/** The best lower bound from these a_k, over the choices of e that d gives. */
export function lowerBoundFrom(problem: PreciseProblem, rows: RowScalings, d?: OwnScaling): Lower {
  const { debiasing, entropy } = problem
  const choices = d && debiasing && !entropy ? [d, covering(debiasing.kernel, logPooled(problem, rows), d)] : [d]
  return choices.map((e): Lower => ({ value: leastObjective(problem, rows, e), logA: rows.logA, e })).reduce(better)
}

/** A gap that meets the tolerance with nothing assumed comes first, and otherwise the smaller one. */
export function isBetter(x: RefinedBarycenter, y: RefinedBarycenter, tolerance: number): boolean {
  const [isProved, isOtherProved] = [x, y].map(({ gap, massChange }) => gap <= tolerance && !massChange)
  return isProved === isOtherProved ? x.gap < y.gap : isProved
}

/** The gap of an iterate against a lower bound. It is conditional only if it would otherwise miss the tolerance. */
export function judged(
  problem: PreciseProblem,
  tolerance: number,
  iterate: Iterate,
  d: OwnScaling | undefined,
  lower: Lower,
) {
  const { masses, rows, logD } = iterate
  const upper = objectiveAt(problem, masses, rows, d)
  const gapTo = (value: Precise) => Math.max(0, subtract(value, lower.value)[0]) * (1 + 4 * Number.EPSILON)
  const paid = gapTo(upper.value) < Infinity ? gapTo(upper.value) : Infinity
  const { value, massChange } = paid <= tolerance ? { value: ZERO, massChange: 0 } : upper.conditional()
  // The two bounds have the row terms of different scalings, which a change of the inputs moves differently.
  const differences = rows.logA.map((logs, k) => largestOf(logs.map((x, i) => subtract(x, lower.logA[k][i]))))
  const ofRowTerms = 2 * massChange * Math.max(...differences)
  const conditional = massChange > 0 ? gapTo(value) + ofRowTerms : Infinity
  const result: RefinedBarycenter = {
    masses,
    logA: rows.logA.map(rounded),
    logD: rounded(logD),
    dualLogA: lower.logA.map(rounded),
    logE: lower.e && rounded(lower.e.logs),
    ...(conditional < paid / 2 ? { gap: conditional, massChange } : { gap: paid }),
    lowerBound: lower.value[0] - Number.EPSILON * Math.abs(lower.value[0]),
    marginalError: upper.marginalError,
  }
  // No step of d can help once the gap is mostly the cost of rounding the barycenter to float64.
  const isRounded = !result.massChange && !(upper.infeasibility < Math.max(tolerance, result.gap / 2))
  return { result, isRounded, uncorrected: upper.uncorrected }
}
