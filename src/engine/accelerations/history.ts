import type { Fit } from '../transport/fit.js'

/** Sweeps with no new least error after which progress counts as stopped. */
export const PATIENCE = 40

/** What an ascent remembers of its fits. */
export interface History {
  readonly first: Fit
  /** The one with the least marginal error. */
  readonly best: Fit
  readonly sweeps: number
  /** Sweeps since the best. */
  readonly idle: number
}

export function withFit(history: History | undefined, fit: Fit, sweeps: number): History {
  if (!history) return { first: fit, best: fit, sweeps, idle: 0 }
  const { first, best, idle } = history
  const isBest = fit.marginalError < 0.9 * best.marginalError
  return { first, best: isBest ? fit : best, sweeps, idle: isBest ? 0 : idle + sweeps - history.sweeps }
}

/** Whether only rounding is left of the marginals' error. */
export function isAtRest({ best, idle }: History, latest: Fit): boolean {
  // A little above one rounding error it may be a slow mode instead, which gets longer.
  if (idle > 25 * PATIENCE) return !(best.marginalError > 16 * best.rounding && best.marginalError < Infinity)
  return idle > PATIENCE && latest.marginalError <= best.rounding
}
