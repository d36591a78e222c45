import type { Either } from 'fp-ts/lib/Either.js'
import { checkChoice } from './checks.js'
import { attempt, invalid, type Refusal } from './errors.js'
import { checkMeasure, type Measure } from './measure.js'
import { logCellVolumes, widthsOf } from './positions.js'
import { extremes, integrate, sum, tabulate } from './vectors.js'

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

/** The axes' widths can be huge and tiny at once, and their logarithms then cancel. */
const sizeOfLogVolumes = ({ support }: Measure, reference: FixedReference) =>
  reference === 'lebesgue' && support.kind === 'grid'
    ? sum(support.axes.map((axis) => extremes(widthsOf(axis).map((width) => Math.abs(Math.log(width))))[1]))
    : 0

/** KL(α | reference) and a bound on its rounding. Each logarithm has its own, however much of their sum cancels. */
export function entropyWithin(of: Measure, reference: FixedReference): { value: number; errorBound: number } {
  const [{ masses }, logs] = [of, logDensity(of, reference)]
  const sizes = integrate(masses, logs.map(Math.abs)) + Math.log(masses.length) + sizeOfLogVolumes(of, reference)
  return { value: integrate(masses, logs) / sum(masses), errorBound: 8 * Number.EPSILON * (2 + sizes) }
}

/** KL(α | reference) = Σ α log(α / reference). */
export const relativeEntropy = (of: Measure, reference: FixedReference): Either<Refusal, number> =>
  attempt(() => {
    checkMeasure('measure', of)
    return entropyWithin(of, checkChoice('reference', reference, ['uniform', 'lebesgue'])).value
  })
