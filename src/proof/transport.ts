// Both sides of OT^⊗(α, β)/ε, from any scaling a of the rows. docs/proofs.md derives them.
import { extentOf, transposed, type Cost } from './cost.js'
import { exactly, exp, magnitude, minus, plus, times, widened, type Interval } from './interval.js'
import { logApply } from './kernel.js'
import { mean, restricted, sumOn, type Measure } from './measure.js'

export interface Enclosure {
  readonly value: Interval
  /**
   * Where moves are forbidden: a plan without them has marginals this near in L1, and the upper end holds if one has
   * them exactly. Otherwise 0.
   */
  readonly shortfall: number
  /** Whether that is too far for rounding to be the cause, so that there is no ground to assume such a plan. */
  readonly isBlocked?: boolean
}

/** What is put down to rounding and to a solver's tolerance, where potentials can be as large as `stakes`. */
export const excusedShortfall = (stakes: number): number => Math.min(1e-8 + 1e-13 * stakes, 1e-5)

/** ⟨α, log(a / α)⟩ and log Kᵀa. */
export function rowTerms(cost: Cost, alpha: Measure, logA: readonly number[]) {
  const logs = restricted(alpha, (i) => exactly(logA[i]))
  return {
    rowTerm: mean(alpha, (i) => minus(logs[i], alpha.logMasses[i])),
    pushed: logApply(transposed(cost), logs),
  }
}

/** The logarithms of the row sums of diag(a) K diag(b), where b = β / Kᵀa makes the columns right. */
export function logRowSums(
  cost: Cost,
  beta: Measure,
  logA: readonly number[],
  pushed: readonly Interval[],
): Interval[] {
  const logB = restricted(beta, (j) => minus(beta.logMasses[j], pushed[j]))
  return logApply(cost, logB).map((logSum, i) => plus(exactly(logA[i]), logSum))
}

/** The most by which OT^⊗(α, β) exceeds the dual objective, if the rows have these sums. */
export function slackOf(
  cost: Cost,
  alpha: Measure,
  beta: Measure,
  logA: readonly number[],
  logSums: readonly Interval[],
) {
  // No row holds more than all the mass.
  const errors = logSums.map(([low, high], i) => magnitude(minus(exp([low, Math.min(high, 0)]), alpha.masses[i])))
  const marginalError = sumOn(alpha, (i) => errors[i])

  const { spread, range, forbids } = extentOf(cost, alpha.cells, beta.cells)
  const longestDetour = exactly(Math.min(alpha.cells.length, beta.cells.length))
  const stakes = forbids ? times(longestDetour, plus(exactly(range), exactly(65))) : exactly(spread)
  const lever = (i: number) => (forbids ? exactly(logA[i]) : minus(exactly(logA[i]), alpha.logMasses[i]))
  const centre = exactly(mean(alpha, lever)[0])
  const slack = plus(
    sumOn(alpha, (i) => times(errors[i], magnitude(minus(lever(i), centre)))),
    plus(times(times(marginalError, stakes), exactly(0.5)), exactly(1e-18)),
  )
  return {
    slack,
    shortfall: forbids ? marginalError[1] : 0,
    isBlocked: forbids && !(marginalError[1] <= excusedShortfall(stakes[1])),
  }
}

export function enclosedTransport(cost: Cost, alpha: Measure, beta: Measure, logA: readonly number[]): Enclosure {
  const { rowTerm, pushed } = rowTerms(cost, alpha, logA)
  const dual = minus(
    rowTerm,
    mean(beta, (j) => pushed[j]),
  )
  const { slack, ...walls } = slackOf(cost, alpha, beta, logA, logRowSums(cost, beta, logA, pushed))
  return { value: widened([dual[0], plus(dual, slack)[1]], cost.error), ...walls }
}

/** Σ weight · enclosure */
export const weighted = (terms: readonly (readonly [Interval, Enclosure])[]): Enclosure => ({
  value: terms.map(([weight, { value }]) => times(weight, value)).reduce(plus),
  shortfall: terms.reduce((worst, [, { shortfall }]) => Math.max(worst, shortfall), 0),
  isBlocked: terms.some(([, { isBlocked }]) => isBlocked),
})
