import type { Fit } from './fit.js'

/** Sweeps with no new least error after which progress counts as stopped. */
export const PATIENCE = 40

/** Counts the sweeps since the marginals last improved, and tells when only rounding is left of their error. */
export class Stillness {
  idle = 0
  /** The fit with the least marginal error. */
  best = { marginalError: Infinity, rounding: 0 }

  /** `sweeps` have passed since the last fit. */
  isAtRest(fit: Fit, sweeps = 1): boolean {
    this.idle = fit.marginalError < 0.9 * this.best.marginalError ? 0 : this.idle + sweeps
    if (this.idle === 0) this.best = fit
    const { marginalError, rounding } = this.best
    // A little above one rounding error it may be a slow mode instead, which gets longer.
    if (this.idle > 25 * PATIENCE) return !(marginalError > 16 * rounding && marginalError < Infinity)
    return this.idle > PATIENCE && fit.marginalError <= rounding
  }
}
