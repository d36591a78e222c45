// The term λ ε KL(α | U), as both bounds on the objective meet it. They leave out its constant, λ log n.
import { logMax, logSum, normalize, pow, type Field, type Scalar } from '../../fields/algebra.js'

import type { Context } from '../objectives/context.js'
import type { Run } from '../run/run.js'

/** Under this many roundings, 1/λ times a logarithm may leave an executor's range, and λ log n is itself rounding. */
const LEAST_DAMPING = 16

/** λ log Σ x^(1/λ), or more, which is log max x if λ is 0: the scalars to read, and its value from their numbers. */
export function softMaximum({ arithmetic }: Run, damping: number, x: Field) {
  const valueOf = ([top, sum = Math.log(x.size)]: readonly number[]) => top + damping * sum
  if (damping < LEAST_DAMPING * arithmetic.precision) return { scalars: [logMax(x)] as Scalar[], valueOf }
  // At mass 1 first, so that no power overflows.
  const { unit, logMass } = normalize(x)
  return { scalars: [logMass, logSum(pow(unit, 1 / damping))], valueOf }
}

/** The most by which rounding moves λ times an entropy, or λ times the logarithm of a sum over the cells. */
export const dampingError = ({ arithmetic }: Run, { damping, cells, geometry }: Context): number =>
  damping && damping * arithmetic.rounding(2 * Math.log(cells), geometry)

/**
 * How far in L1 a measure with this gap can be from the minimiser: the objective is λ ε-strongly convex in KL, and
 * Pinsker's inequality does the rest. A matrix is only proved near one that makes it so, whose minimiser stands between.
 */
export function distanceOf(
  { damping, geometry, definitenessError }: Pick<Context, 'damping' | 'geometry' | 'definitenessError'>,
  gap: number,
): { distance?: number } {
  if (damping === 0) return {}

  const root = (excess: number) => Math.sqrt((2 * excess) / damping)
  const distance =
    (root(Math.max(gap, 0) / geometry.epsilon + definitenessError) + root(definitenessError)) * (1 + 4 * Number.EPSILON)
  return { distance: distance < 2 ? distance : 2 }
}
