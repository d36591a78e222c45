import type { Measure } from '../../measures/measure.js'
import { shapeOf, type Grid } from '../../measures/support.js'
import { extremes, sumOver } from '../../measures/vectors.js'
import type { Solved } from './outputs.js'

/** A grid alone can raise a true barycenter's peak a little. */
const FAR_ABOVE = 2

/**
 * A line for the user, if a frame peaks far above any true barycenter. In d dimensions that has a density of at most
 * (Σ w_k M_k^(−1/d))^(−d), where M_k are the inputs' peaks.
 */
export function ringingIn(frames: readonly Solved[], measures: readonly Measure<Grid>[]): string | undefined {
  const dimension = Math.max(1, shapeOf(measures[0].support).filter((length) => length > 1).length)
  const widths = measures.map(({ masses }) => extremes(masses)[1] ** (-1 / dimension))
  const worst = frames.reduce(
    (most, { masses, weights }) =>
      Math.max(most, extremes(masses)[1] * sumOver(widths.length, (k) => weights[k] * widths[k]) ** dimension),
    0,
  )
  if (worst <= FAR_ABOVE) return undefined
  return `the result rings: it peaks ${Number(worst.toPrecision(2))} times as high as a true barycenter can; add --damping 0.03, or use the average command`
}
