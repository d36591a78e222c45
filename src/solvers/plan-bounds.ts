// What one plan's loose rows and rounding can hide, in units of ε. docs/method.md derives it.
import type { Field, Scalar, Workspace } from '../executors/workspace.js'
import type { Coupling } from './coupling.js'

/** Terms up to e^this under the greatest are summed as plain values, and carry a rounding error of that size. */
const PLAIN_REACH = 700
/** Over the root mean square of a measure's log masses. */
const LOG_CELLS = 20
/** No marginal error above this is put down to rounding, however large the logarithms are. */
const COARSEST_ROUNDING = 1e-3

/** The numbers that `boundsOf` takes. The plan's row sums must be up to date. */
export function scalarsOf(workspace: Workspace, plan: Coupling, target: Field): Scalar[] {
  const { masses, a, b, rowSums } = plan
  return [
    plan.negativeEntropy,
    workspace.meanLog(masses, a),
    workspace.meanLog(masses, rowSums),
    workspace.distance(masses, rowSums),
    ...workspace.meanLogProducts(masses, a, [a]),
    workspace.logMax(b),
    ...(plan.geometry.kind === 'separable' ? [] : [workspace.logMax(a), ...workspace.meanLogProducts(target, b, [b])]),
  ]
}

/** How large the logarithms are that a plan's sums go through, on average over its mass. */
function magnitudeOf(
  { geometry, range }: Coupling,
  [meanSquareLogA, logMaxB, logMaxA, meanSquareLogB]: readonly number[],
) {
  // On a grid, where one more pass would show in the time, coarser bounds do.
  if (geometry.kind === 'separable')
    return Math.sqrt(meanSquareLogA) + Math.abs(logMaxB) + Math.min(range / geometry.epsilon, PLAIN_REACH)
  const shifts = Math.max(logMaxA, 0) + Math.max(logMaxB, 0)
  return Math.sqrt(meanSquareLogA) + Math.sqrt(meanSquareLogB) + Math.min(shifts, PLAIN_REACH)
}

/** One plan's share of a `Fit`. `off` is the measured error of its rows, and `unseen` the most that rounding adds. */
export function boundsOf(workspace: Workspace, plan: Coupling, readings: readonly number[], columnTerm: number) {
  const [negativeEntropy, meanLogA, meanLogSums, measured, ...sizes] = readings
  const { geometry } = plan
  const [stakes, size] = [plan.spread / geometry.epsilon, plan.costSize / geometry.epsilon]
  const magnitude = magnitudeOf(plan, sizes)
  const logError = workspace.rounding(magnitude, geometry)
  const error = logError * (1 + logError)
  const tamest = 8 * (size + PLAIN_REACH)
  const rounding = workspace.rounding(Math.min(magnitude, tamest), geometry)
  const largest = magnitude + size + Math.abs(columnTerm)
  // A single row holds all the mass, whatever the rounding. No two measures lie further apart than 2.
  const isExact = plan.a.size === 1
  const [off, unseen, excused] = isExact
    ? [0, 0, 0]
    : [Math.min(measured, 2), error, Math.min(measured, rounding, COARSEST_ROUNDING)]
  const rowGain = negativeEntropy - meanLogSums
  return {
    rowTerm: meanLogA - negativeEntropy,
    rowGain,
    off,
    unseen,
    excused,
    rounding,
    wildness: magnitude / tamest,
    slack: isExact ? 0 : Math.max(0, rowGain - rounding) + stakes * (off - excused),
    measuredNoise: stakes * excused,
    noise: stakes * excused + unseen * (2 + stakes / 2 + Math.min(stakes / 2, Math.sqrt(sizes[0]) + LOG_CELLS)),
    valueError:
      workspace.rounding(largest, geometry) +
      8 * workspace.precision * (magnitude + Math.abs(columnTerm)) +
      plan.costError / geometry.epsilon,
  }
}
