// The transport problems behind S_ε(α, β) = OT(α, β) − ½ OT(α, α) − ½ OT(β, β).
import type { Geometry } from '../../geometry/geometry.js'
import type { Measure } from '../../measures/measure.js'
import { sameSupport } from '../../measures/support.js'
import { sumOver } from '../../measures/vectors.js'
import { inTurn } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Potentials } from '../transport/potentials.js'
import { potentialsBetween, selfPotential } from '../transport/proved.js'

/** Within this L1 distance a cold start is at its slowest, and h_α is a good guess at f. Further apart, ε-scaling is better. */
const CLOSE = 1e-3

export const areClose = (alpha: Measure, beta: Measure) =>
  sameSupport(alpha.support, beta.support) &&
  sumOver(alpha.masses.length, (i) => Math.abs(alpha.masses[i] - beta.masses[i])) < CLOSE

export interface Terms<A> {
  /** From each measure but the last, to the last. */
  readonly across: readonly A[]
  /** From each measure to itself. Empty where there is no debiasing. */
  readonly selves: readonly A[]
}

/** Solves the terms of S_ε between the last measure and each of the others. The self terms come first, as warm starts. */
export function* solveTerms(
  run: Run,
  measures: readonly Measure[],
  geometries: Terms<Geometry>,
  settings: { readonly tolerance: number; readonly rho?: number },
): Steps<Terms<Potentials>> {
  const beta = measures[measures.length - 1]
  const selves = yield* inTurn(geometries.selves, (geometry, k) =>
    selfPotential(run, { geometry, alpha: measures[k].masses, ...settings }),
  )
  const across = yield* inTurn(geometries.across, (geometry, k) => {
    const start = areClose(measures[k], beta) ? selves[k]?.f : undefined
    return potentialsBetween(run, { geometry, alpha: measures[k].masses, beta: beta.masses, start, ...settings })
  })
  return { across, selves }
}

export type Bounded = Pick<Potentials, 'value' | 'errorBound'>
