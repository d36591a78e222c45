// Scaled plans diag(a) K diag(b) in double-double arithmetic. Vectors hold logarithms, and objectives are in units of ε.
import type { PricedPlan } from '../../geometry/feasibility.js'
import type { Geometry } from '../../geometry/geometry.js'
import type { Numbers, Vector } from '../../measures/checks.js'
import { occupiedPart, pick, type Cells } from '../../measures/occupied.js'
import { sumOver } from '../../measures/vectors.js'
import {
  add,
  divide,
  exp,
  log,
  LOG_ZERO,
  multiply,
  precise,
  PRECISION,
  subtract,
  total,
  ZERO,
  type Precise,
} from './double-double.js'
import { LOG_NEGLIGIBLE, logApply, preciseKernel, roughError, transposed, type PreciseKernel } from './kernel.js'

export type Logs = readonly Precise[]

/** Given masses over their exact total. */
export interface PreciseMeasure {
  readonly masses: readonly Precise[]
  readonly logs: Logs
}

export function preciseMeasure(given: Numbers): PreciseMeasure {
  const masses = Array.from(given, precise)
  const sum = total(masses)
  const logSum = log(sum)
  return { masses: masses.map((mass) => divide(mass, sum)), logs: masses.map((mass) => subtract(log(mass), logSum)) }
}

/** ⟨measure, value⟩, where an empty cell counts for nothing whatever its value. */
export const meanOf = ({ masses }: Pick<PreciseMeasure, 'masses'>, value: (cell: number) => Precise): Precise =>
  masses.reduce((sum, mass, cell) => (mass[0] > 0 ? add(sum, multiply(mass, value(cell))) : sum), ZERO)

/** What is fixed of a plan from the occupied cells of a measure. */
export interface PrecisePlan {
  readonly geometry: Geometry
  readonly kernel: PreciseKernel
  /** On all cells, as the caller gave it. */
  readonly given: Vector
  readonly rows: PreciseMeasure
}

export function precisePlan(geometry: Geometry, given: Vector, columns?: Cells): PrecisePlan {
  const { cells } = occupiedPart(given)
  const rows = preciseMeasure(pick(cells, given.length, (cell) => given[cell]))
  return { geometry, kernel: preciseKernel(geometry, cells, columns), given, rows }
}

/** log Kᵀa */
export const pushedBy = ({ kernel }: PrecisePlan, logA: Logs): Logs => logApply(transposed(kernel), logA)

/** ⟨α, log(a / α)⟩ */
export const rowTermOf = ({ rows }: PrecisePlan, logA: Logs): Precise =>
  meanOf(rows, (i) => subtract(logA[i], rows.logs[i]))

export const largestOf = (logs: Logs): number =>
  logs.reduce((largest, [x]) => (x > -Infinity ? Math.max(largest, Math.abs(x)) : largest), 0)

/**
 * The most by which round-off moves a logarithm that is a few sums away from logarithms of this size. A sum rounds once
 * for each of its terms, and the logarithm of a mass is at most 745 in size.
 */
export const roundOffOf = ({ rows, columns, roundings }: PreciseKernel, magnitude: number): number =>
  16 * PRECISION * (roundings * (magnitude + 1000) + rows + columns)

/** A plan whose columns are exact. */
export interface ScaledPlan {
  readonly plan: PrecisePlan
  readonly logA: Logs
  readonly logB: Logs
  /** log Kᵀa */
  readonly pushed: Logs
  readonly logRowSums: Logs
  /** What each row holds too little. */
  readonly residuals: Float64Array
  /** The most by which round-off moves the logarithm of an entry or of a marginal, or the dual objective. */
  readonly roundOff: number
  /** The L1 error of the rows is at most this. */
  readonly marginalError: number
}

export function scaledPlan(plan: PrecisePlan, logA: Logs, pushed: Logs, logColumns: Logs): ScaledPlan {
  const { kernel, rows } = plan
  const logB = logColumns.map((logMass, j) => (logMass[0] > -Infinity ? subtract(logMass, pushed[j]) : LOG_ZERO))
  const logRowSums = logApply(kernel, logB).map((logSum, i) => add(logA[i], logSum))
  const residuals = Float64Array.from(logRowSums, (logSum, i) => subtract(rows.masses[i], exp(logSum))[0])
  const roundOff = roundOffOf(kernel, largestOf(logA) + largestOf(logB.filter((_, j) => logColumns[j][0] > -800)))
  const measured = sumOver(residuals.length, (i) => Math.abs(residuals[i]))
  const marginalError = (1 + 4 * Number.EPSILON) * measured + 2 * roundOff + 3 * kernel.costError
  return { plan, logA, logB, pushed, logRowSums, residuals, roundOff, marginalError }
}

/** An upper bound on −log(a_i K_ij b_j), which needs only float64. */
export function priceOf({ rough }: PreciseKernel, logA: Logs, logB: Logs, i: number, j: number): number {
  const cost = rough(i, j)
  return cost - logA[i][0] - logB[j][0] + roughError(Math.abs(cost) + Math.abs(logA[i][0]) + Math.abs(logB[j][0]))
}

/** The relative error of an entry that `entriesOf` gives, beside the round-off in its logarithm. */
export const ENTRY_ERROR = 4 * Number.EPSILON

/** diag(a) K diag(b) on the listed columns, in float64 and without its negligible entries. */
export function entriesOf(kernel: PreciseKernel, logA: Logs, logB: Logs, columns: readonly number[]): PricedPlan {
  const [masses, prices] = [0, 1].map(() => new Float64Array(logA.length * columns.length))
  const slop = roughError(4 * (largestOf(logA) + largestOf(logB)))
  for (let i = 0, entry = 0; i < logA.length; i++) {
    for (let n = 0; n < columns.length; n++, entry++) {
      const j = columns[n]
      prices[entry] = priceOf(kernel, logA, logB, i, j)
      if (!(prices[entry] <= slop + 1 - LOG_NEGLIGIBLE)) continue
      const [high, low] = subtract(add(logA[i], logB[j]), kernel.at(i, j))
      if (high >= LOG_NEGLIGIBLE) masses[entry] = Math.exp(high) * (1 + low)
    }
  }
  return { masses, prices }
}
