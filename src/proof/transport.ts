// Both sides of OT^⊗(α, β)/ε, from any scaling a of the rows. docs/checker.md derives them.
import { extentOf, transposed, type Cost } from './cost.js'
import { exactly, exp, magnitude, minus, plus, times, widened, type Interval } from './interval.js'
import { logApply } from './kernel.js'
import { mean, restricted, sumOn, type Measure } from './measure.js'
import { secondOrderSlack } from './second-order.js'

export interface Enclosure {
  readonly value: Interval
  /** About how much of its width is the charge for the marginal residual. No bound rests on this. */
  readonly slack: number
  /** The same value, enclosed by way of feasible plans. That takes longer. */
  tightened(): Interval
}

export const known = (value: Interval): Enclosure => ({ value, slack: 0, tightened: () => value })

/** Feasible plans are built unless they could take at most a quarter off the distance from `floor` to the upper end. */
export const narrowest = ({ value, slack, tightened }: Enclosure, floor = value[0]): Interval =>
  slack < (value[1] - floor) / 4 ? value : tightened()

/** ⟨α, log(a / α)⟩ and log Kᵀa. */
export function rowTerms(cost: Cost, alpha: Measure, logA: readonly number[]) {
  const logs = restricted(alpha, (i) => exactly(logA[i]))
  return {
    rowTerm: mean(alpha, (i) => minus(logs[i], alpha.logMasses[i])),
    pushed: logApply(transposed(cost), logs),
  }
}

/** b = β / Kᵀa makes the columns of diag(a) K diag(b) right. */
export const logColumnScaling = (beta: Measure, pushed: readonly Interval[]): Interval[] =>
  restricted(beta, (j) => minus(beta.logMasses[j], pushed[j]))

/** The logarithms of the row sums of diag(a) K diag(b). */
export const logRowSums = (cost: Cost, logA: readonly number[], logB: readonly Interval[]): Interval[] =>
  logApply(cost, logB).map((logSum, i) => plus(exactly(logA[i]), logSum))

/**
 * The most by which OT^⊗(α, β) exceeds the dual objective, if the rows have these sums. It lets the misplaced mass
 * cross the whole range of the cost, so it is `Infinity` if a move is forbidden.
 */
export function firstOrderSlack(
  cost: Cost,
  alpha: Measure,
  beta: Measure,
  logA: readonly number[],
  logSums: readonly Interval[],
): { readonly slack: number; readonly marginalError: number } {
  // No row holds more than all the mass.
  const errors = logSums.map(([low, high], i) => magnitude(minus(exp([low, Math.min(high, 0)]), alpha.masses[i])))
  const marginalError = sumOn(alpha, (i) => errors[i])
  const { spread } = extentOf(cost, alpha.cells, beta.cells)
  const potential = (i: number) => minus(exactly(logA[i]), alpha.logMasses[i])
  const centre = exactly(mean(alpha, potential)[0])
  const [, slack] = plus(
    sumOn(alpha, (i) => times(errors[i], magnitude(minus(potential(i), centre)))),
    times(times(marginalError, exactly(spread)), exactly(0.5)),
  )
  return { slack: slack < Infinity ? slack : Infinity, marginalError: marginalError[1] }
}

/**
 * Between positions, writing a plan out can take far longer than a product with K. So past a few pairs of cells with mass
 * it is done only if the first-order bound misses the tightest default tolerance, and no better witness could help that.
 */
const [FEW_PAIRS, MOST_PAIRS] = [2 ** 16, 2 ** 22]
const [WIDE_SLACK, TIGHT_MARGINALS] = [1e-9, 3e-11]

function dualOf(cost: Cost, alpha: Measure, beta: Measure, logA: readonly number[]) {
  const { rowTerm, pushed } = rowTerms(cost, alpha, logA)
  const columnTerm = mean(beta, (j) => pushed[j])
  return { dual: widened(minus(rowTerm, columnTerm), cost.error), pushed }
}

/** The lower end of `enclosedTransport`, in half the time. */
export const leastTransport = (...given: Parameters<typeof dualOf>): number => dualOf(...given).dual[0]

export function enclosedTransport(cost: Cost, alpha: Measure, beta: Measure, logA: readonly number[]): Enclosure {
  const { dual, pushed } = dualOf(cost, alpha, beta, logA)
  const logB = logColumnScaling(beta, pushed)
  const { slack, marginalError } = firstOrderSlack(cost, alpha, beta, logA, logRowSums(cost, logA, logB))
  const within = (excess: number): Interval => [dual[0], plus(dual, exactly(excess))[1]]
  function tightened(): Interval {
    const pairs = alpha.cells.length * beta.cells.length
    const isAffordable =
      cost.isMatrix || pairs <= (marginalError <= TIGHT_MARGINALS && slack > WIDE_SLACK ? MOST_PAIRS : FEW_PAIRS)
    const second = isAffordable ? secondOrderSlack(cost, alpha, beta, logA, logB) : Infinity
    return within(second < slack ? second : slack)
  }
  return { value: within(slack), slack, tightened }
}

/** Σ weight · enclosure */
export const weighted = (terms: readonly (readonly [Interval, Enclosure])[]): Enclosure => ({
  value: terms.map(([weight, { value }]) => times(weight, value)).reduce(plus),
  slack: terms.reduce((total, [weight, { slack }]) => total + magnitude(weight)[1] * slack, 0),
  tightened: () => terms.map(([weight, { tightened }]) => times(weight, tightened())).reduce(plus),
})
