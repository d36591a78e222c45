// Every plan π̂ with exactly the right marginals has the dual objective of a scaled plan π, plus KL(π̂ | π). This file
// builds a π̂ near π and bounds that divergence, which is of second order in the marginal residual.
import {
  correctedEntries,
  feasibilityOf,
  proportionsOf,
  type PricedPlan,
  type Proportions,
} from '../../geometry/feasibility.js'
import { isGiven } from '../../geometry/geometry.js'
import type { Vector } from '../../measures/checks.js'
import { sumOver } from '../../measures/vectors.js'
import { infeasibilityAlongTree } from './spanning-tree.js'
import { entriesOf, ENTRY_ERROR, type ScaledPlan } from './plans.js'

/** Between positions, the most pairs of cells for which a plan is written out. Past that a spanning tree is much faster. */
const MAX_PAIRS = 2 ** 16
/** Covers the divergence of a negligible entry, or the part of it that comes from rounding the entry down. */
const PER_ENTRY = 1e-35

export interface Slack {
  /** KL(π̂ | π) is at most this. It is `Infinity` if no plan has a finite cost. */
  readonly infeasibility: number
  /** The L1 error that was left in the marginals and charged at the range of the cost. */
  readonly uncorrected: number
  /** π, if it was written out. */
  readonly entries?: PricedPlan
}

/** The same from a measure near α, for which a plan avoids the forbidden moves. */
export interface ConditionalInfeasibility {
  readonly infeasibility: number
  /** The L1 distance of that measure from α is at most this. */
  readonly massChange: number
}

/** A term x log(x/π) − x + π is at most (x − π)²/π, and also at most x log(x/π) + π. */
function divergenceFrom(entries: PricedPlan, alpha: Proportions, beta: Proportions, roundOff: number): number {
  const [{ masses, prices }, error] = [entries, ENTRY_ERROR + 2 * roundOff]
  const corrected = error < 0.01 && correctedEntries(alpha, beta, entries)
  if (!corrected) return Infinity
  const ofChanged = sumOver(corrected.length, (n) => {
    const { entry, mass } = corrected[n]
    const before = masses[entry]
    const quadratic = (Math.abs(mass - before) + error * Math.max(mass, before)) ** 2 / before
    const logarithmic = before + (mass && mass * Math.max(0, Math.log(mass) + prices[entry] + error))
    return quadratic < logarithmic ? quadratic : logarithmic
  })
  return (1 + 4 * error) * ofChanged + 3 * error ** 2 + masses.length * PER_ENTRY
}

/** There are none to give if no row can reach one of them, which makes its scaling infinite. */
function occupiedColumns({ logB }: ScaledPlan): number[] | undefined {
  return logB.every(([log]) => log < Infinity) ? [...logB.keys()].filter((j) => logB[j][0] > -Infinity) : undefined
}

/** `beta` is what the plan's columns sum to, as floats. */
export function infeasibilityOf(scaled: ScaledPlan, beta: Vector): Slack {
  const { plan, logA, logB, roundOff } = scaled
  const columns = occupiedColumns(scaled)
  if (!columns) return { infeasibility: Infinity, uncorrected: 0 }
  if (logA.length * columns.length > MAX_PAIRS && !isGiven(plan.geometry))
    return infeasibilityAlongTree(scaled, columns)
  const entries = entriesOf(plan.kernel, logA, logB, columns)
  const infeasibility = divergenceFrom(entries, proportionsOf(plan.given), proportionsOf(beta), roundOff)
  return { infeasibility, uncorrected: 0, entries }
}

/** There is none if an allowed plan exists as it is, or if the measure would have to change by more than round-off. */
export function conditionalSlackOf(scaled: ScaledPlan, beta: Vector): ConditionalInfeasibility | undefined {
  const [{ plan, logA, logB, roundOff }, columns] = [scaled, occupiedColumns(scaled)]
  const { geometry, given, kernel } = plan
  if (geometry.kind !== 'matrix' || !geometry.forbidden || !columns) return undefined
  const { nearby } = feasibilityOf(geometry.forbidden, given, beta)
  if (!nearby) return undefined
  const entries = entriesOf(kernel, logA, logB, columns)
  return {
    infeasibility: divergenceFrom(entries, nearby.proportions, proportionsOf(beta), roundOff),
    massChange: nearby.massChange,
  }
}
