import { SCALE, TRUSTED_EXPONENT } from './layout.js'

/**
 * After plain values underflow, they are tried again after at most this many stabilised runs. A shorter pause wastes
 * more attempts, and a longer one stays with the slower log-domain sums after they are no longer needed.
 */
const LONGEST_PAUSE = 64
const LEAST_TRUSTED = 2 ** (SCALE + TRUSTED_EXPONENT)

/**
 * A product first tries plain values under one common shift, and keeps the result if every sum is so large that what
 * underflowed cannot show in it. Otherwise it runs a stabilised way, and does so at once for a while.
 */
export class PlainFirst {
  private pause = 0

  constructor(private stableRunsLeft = 0) {}

  get isPaused(): boolean {
    return this.stableRunsLeft > 0
  }

  /** Whether the plain result with this least sum stands. */
  accepts(least: number): boolean {
    this.pause = least >= LEAST_TRUSTED ? 0 : Math.min(2 * this.pause + 1, LONGEST_PAUSE)
    this.stableRunsLeft = this.pause
    return this.pause === 0
  }

  /** Runs `plain` unless it is paused, and says whether that gave a result. */
  tries(plain: () => number): boolean {
    return this.stableRunsLeft-- <= 0 && this.accepts(plain())
  }
}
