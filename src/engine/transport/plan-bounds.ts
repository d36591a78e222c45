// What one plan's loose rows and rounding can hide, in units of ε. docs/method.md derives it.
import { distance, dot, logMax, meanLog, times } from '../../fields/algebra.js'
import type { Arithmetic, Read } from '../../fields/evaluator.js'
import { usedCostSize } from '../../geometry/range.js'
import { sumOver } from '../../measures/vectors.js'
import type { Fit } from './fit.js'
import type { Plan, Sweep } from './plan.js'

/** Terms up to e^this under the greatest are summed as plain values, and carry a rounding error of that size. */
const PLAIN_REACH = 700
/** Over the root mean square of a measure's log masses. */
export const LOG_CELLS = 20
/** No marginal error above this is put down to rounding, however large the logarithms are. */
const COARSEST_ROUNDING = 1e-3

/** The numbers that `boundsOf` takes, for the kth plan of a sweep. */
export function scalarsOf(
  { masses, negativeEntropy, geometry }: Plan,
  { a, b, beta, pulled }: Pick<Sweep, 'a' | 'b' | 'beta' | 'pulled'>,
  k: number,
) {
  const rowSums = times(a[k], pulled[k])
  // On a grid, where two more passes would show in the time, a coarser bound does without them.
  const isGrid = geometry.kind === 'separable'
  return {
    negativeEntropy,
    meanLogA: meanLog(masses, a[k]),
    meanSquareLogA: dot(masses, a[k], a[k]),
    logMaxA: isGrid ? undefined : logMax(a[k]),
    meanSquareLogB: isGrid ? undefined : dot(beta, b[k], b[k]),
    logMaxB: logMax(b[k]),
    meanLogSums: meanLog(masses, rowSums),
    measured: distance(masses, rowSums),
  }
}

type Numbers = Read<ReturnType<typeof scalarsOf>>

/** How large the logarithms are that a plan's sums go through, on average over its mass. */
function magnitudeOf({ geometry, range }: Plan, { meanSquareLogA, meanSquareLogB, logMaxA = 0, logMaxB }: Numbers) {
  if (meanSquareLogB === undefined)
    return Math.sqrt(meanSquareLogA) + Math.abs(logMaxB) + Math.min(range / geometry.epsilon, PLAIN_REACH)
  const shifts = Math.max(logMaxA, 0) + Math.max(logMaxB, 0)
  return Math.sqrt(meanSquareLogA) + Math.sqrt(meanSquareLogB) + Math.min(shifts, PLAIN_REACH)
}

/**
 * One plan's share of a `Fit`. `residual` is the measured L1 error of its rows, `residualRoundOff` bounds the round-off
 * of that measurement, and `withinRoundOff` is the part of the residual that may itself be round-off.
 */
export function boundsOf(
  arithmetic: Pick<Arithmetic, 'precision' | 'rounding'>,
  plan: Plan,
  numbers: Numbers,
  columnTerm: number,
) {
  const { negativeEntropy, meanLogA, meanLogSums, measured, meanSquareLogA } = numbers
  const { geometry } = plan
  const magnitude = magnitudeOf(plan, numbers)
  const oscillation = Math.min(
    plan.spread / geometry.epsilon,
    plan.isBoundedAfterwards ? 2 * magnitude + PLAIN_REACH : Infinity,
  )
  const reach =
    3 * Math.abs(numbers.logMaxA ?? Infinity) + Math.abs(numbers.logMaxB) + Math.abs(columnTerm) + 2 * PLAIN_REACH
  const size = usedCostSize(geometry, plan.costBounds, reach)
  const costError = plan.costError / geometry.epsilon + (geometry.kind === 'matrix' ? Number.EPSILON * size : 0)
  const logError = arithmetic.rounding(magnitude, geometry)
  const error = logError * (1 + logError)
  const greatestAtSolution = 8 * (usedCostSize(geometry, plan.costBounds, Infinity) + PLAIN_REACH)
  const rounding = arithmetic.rounding(Math.min(magnitude, greatestAtSolution), geometry)
  const largest = magnitude + size + Math.abs(columnTerm)
  // A single row holds all the mass, whatever the rounding. No two measures lie further apart than 2.
  const isExact = plan.masses.size === 1
  const [residual, residualRoundOff, withinRoundOff] = isExact
    ? [0, 0, 0]
    : [Math.min(measured, 2), error, Math.min(measured, rounding, COARSEST_ROUNDING)]
  const rowGain = negativeEntropy - meanLogSums
  return {
    rowTerm: meanLogA - negativeEntropy,
    rowGain,
    largest,
    usedRange: Math.min(plan.range / geometry.epsilon, 2 * size),
    residual,
    residualRoundOff,
    withinRoundOff,
    rounding,
    divergenceRatio: magnitude / greatestAtSolution,
    infeasibility: isExact ? 0 : Math.max(0, rowGain - rounding) + oscillation * (residual - withinRoundOff),
    measuredRoundOff: oscillation * withinRoundOff,
    roundOff:
      oscillation * withinRoundOff +
      residualRoundOff * (2 + oscillation / 2 + Math.min(oscillation / 2, Math.sqrt(meanSquareLogA) + LOG_CELLS)),
    valueError:
      arithmetic.rounding(largest, geometry) +
      8 * arithmetic.precision * (magnitude + Math.abs(columnTerm)) +
      costError,
    costError,
  }
}

export type PlanBounds = ReturnType<typeof boundsOf>

/** The fit of plans that are solved together. */
export function fitOf(parts: readonly PlanBounds[], weights: readonly number[], columnTerm: number): Fit {
  const total = (term: (part: PlanBounds) => number) => sumOver(parts.length, (k) => weights[k] * term(parts[k]))
  const worst = (term: (part: PlanBounds) => number) => parts.reduce((most, part) => Math.max(most, term(part)), 0)
  const [rowTerm, rounding] = [total((part) => part.rowTerm), worst((part) => part.rounding)]
  const rowGains = parts.map(({ rowGain }) => rowGain)
  return {
    rowTerm,
    dual: rowTerm - columnTerm,
    marginalError: worst(({ residual }) => residual),
    marginalBound: worst(({ residual, residualRoundOff }) => residual + residualRoundOff),
    marginalRoundOff: worst(({ withinRoundOff, residualRoundOff }) => withinRoundOff + residualRoundOff),
    marginalFloor: worst(({ residualRoundOff }) => residualRoundOff),
    infeasibility: total((part) => part.infeasibility),
    infeasibilities: parts.map(({ infeasibility }) => infeasibility),
    rowTerms: parts.map((part) => part.rowTerm),
    rowGains,
    stepMeans: rowGains,
    roundOff: total((part) => part.roundOff),
    measuredRoundOff: total((part) => part.measuredRoundOff),
    valueError: total((part) => part.valueError),
    costError: total((part) => part.costError),
    usedRange: worst((part) => part.usedRange),
    rounding,
    dualRounding: rounding,
    hasDiverged: !(worst(({ divergenceRatio }) => divergenceRatio) <= 1),
  }
}
