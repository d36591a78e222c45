// Masses that are floats seldom balance exactly, so forbidden moves often leave no plan for that reason alone. The
// problem that the writer meant then has slightly different masses, and bounds can be proved for that one.
import { nearestFeasible } from './feasible.js'
import type { Measure } from './measure.js'
import type { Setting } from './problem.js'

/** In L1. No solver's rounding explains a greater change, so it would be another problem altogether. */
const GREATEST_CHANGE = 2e-5

/**
 * The problem with these measures changed so that a plan from each to the target avoids the forbidden moves. There is
 * none if they need no change, or too great a one.
 */
export function adjustedTo(setting: Setting, sources: readonly number[], target: Measure) {
  if (!setting.forbidden) return undefined
  const measures = [...setting.measures]
  let change = 0
  for (const k of sources) {
    const adjusted = nearestFeasible(measures[k], target, setting.forbidden.isAllowed)
    if (!adjusted || adjusted.change > GREATEST_CHANGE) return undefined
    measures[k] = adjusted.measure
    change = Math.max(change, adjusted.change)
  }
  return change > 0 ? { setting: { ...setting, measures }, change } : undefined
}
