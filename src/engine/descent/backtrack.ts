import { done, loop } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'

/** The share of the predicted decrease that a step must achieve. This is the usual value. */
const ARMIJO = 1e-4
/** Each trial costs a solve, and a step that fails this often is lost in round-off. */
const BACKTRACKS = 12

/** A step of some length, tried. */
export interface Attempt<P> {
  readonly point: P
  /** The change in value that the slope at the step's start promises. */
  readonly hoped: number
  /** The same from the slope at its end. */
  atEnd(): number
  /** The change that was found, which means nothing under `roundOff`. */
  readonly rise: number
  readonly roundOff: number
}

/**
 * Armijo's line search, from length 1. Where values are too close to compare, the slopes at the step's two ends still
 * tell. `attempt` also gets the latest point, and gives nothing for a step that does not lead downhill.
 */
export const backtrack = <P>(
  run: Run,
  from: P,
  attempt: (length: number, last: P) => Steps<Attempt<P> | undefined>,
): Steps<{ readonly point: P; readonly length: number } | undefined> =>
  loop(
    run,
    () => ({ length: 1, last: from, left: BACKTRACKS }),
    function* ({ length, last, left }) {
      if (left === 0 || run.stopped) return done(undefined)
      const tried = yield* attempt(length, last)
      if (!tried) return { length: length / 4, last, left: left - 1 }
      const { point, hoped, rise } = tried
      const change = Math.abs(rise) <= tried.roundOff ? (hoped + tried.atEnd()) / 2 : rise
      if (change <= ARMIJO * hoped) return done({ point, length })
      // The least of the parabola with that slope and that change.
      const share = Math.min(0.5, Math.max(0.05, hoped / (2 * (hoped - change)) || 0.25))
      return { length: share * length, last: point, left: left - 1 }
    },
  )
