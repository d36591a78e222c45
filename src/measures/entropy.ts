import type { Either } from 'fp-ts/lib/Either.js'
import { checkChoice } from './checks.js'
import { attempt, invalid, type Refusal } from './errors.js'
import { checkMeasure, type Measure } from './measure.js'
import { logCellVolumes } from './positions.js'
import { integrate, sum, tabulate } from './vectors.js'

/** The uniform probability on the support, or the volume of a grid's cells. */
export type FixedReference = 'uniform' | 'lebesgue'

/** log(α / reference) in each cell: −∞ in an empty one. */
export function logDensity({ support, masses }: Measure, reference: FixedReference): Float64Array {
  const total = sum(masses)
  if (reference === 'uniform') return tabulate(masses.length, (i) => Math.log((masses[i] / total) * masses.length))
  if (support.kind !== 'grid') {
    invalid('the lebesgue reference needs cell volumes, which only a grid has; use the uniform or product reference')
  }
  return logCellVolumes(support).map((logVolume, i) => Math.log(masses[i] / total) - logVolume)
}

/** KL(α | reference) = Σ α log(α / reference). */
export const relativeEntropy = (of: Measure, reference: FixedReference): Either<Refusal, number> =>
  attempt(() => {
    const { masses } = checkMeasure('measure', of)
    return integrate(masses, logDensity(of, checkChoice('reference', reference, ['uniform', 'lebesgue']))) / sum(masses)
  })
