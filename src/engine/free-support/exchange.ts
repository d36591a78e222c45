// Which points come, and which go.
import { areWithin } from './points.js'
import type { Probe } from './search.js'

/** New points lie this far apart at least, in units of the seeds' width. */
export const SPACING = 0.5
/** A new point's shortfall is at least this share of the greatest. */
const LEAST_SHORTFALL = 0.05
/** A point with more than this share of the mean mass always stays. */
const HEAVY = 0.1
/** Of the tolerance. Dropping a point leaves a shortfall as large as its d. */
const LIGHT = 0.25
/** A point whose own term is less than this share of K d there has neighbours that can stand in for it. */
const COVERED = 0.1

/** The best probes, kept apart. While the gap is wide, shortfalls differ by many orders, and all are worth having. */
export function chosen(probes: readonly Probe[], width: number, most: number): Probe[] {
  const ranked = probes.toSorted((x, y) => y.logShortfall - x.logShortfall)
  const least = Math.min(ranked[0].logShortfall, 0) + Math.log(LEAST_SHORTFALL)
  const taken: Probe[] = []
  for (const next of ranked) {
    if (!(next.logShortfall > least) || taken.length >= most) break
    if (taken.every(({ position }) => !areWithin(position, next.position, SPACING * width))) taken.push(next)
  }
  return taken
}

/**
 * Whether a light point wants to be lighter. One with no neighbours may serve a light input point, so it
 * must want it badly.
 */
function isSpare(mass: number, logD: number, { slope }: Probe, tolerance: number): boolean {
  const isCovered = 2 * logD - Math.log(mass) - slope < Math.log(COVERED)
  return isCovered ? slope >= 0 && Math.exp(logD) < LIGHT * tolerance : slope > 1 && mass < 1e-6 * tolerance
}

/** The places of the points that stay, given a probe at each. */
export const staying = (
  masses: Float64Array,
  logD: readonly number[],
  probes: readonly Probe[],
  tolerance: number,
): number[] =>
  [...masses.keys()].filter(
    (j) => masses[j] * masses.length > HEAVY || !isSpare(masses[j], logD[j], probes[j], tolerance),
  )
