import type { Either } from 'fp-ts/lib/Either.js'
import type { Vector } from './checks.js'
import { attempt, invalid, type Refusal } from './errors.js'
import { checkMeasure, type Measure } from './measure.js'
import { coordinateAlong, dimensionOf, type Positioned } from './positions.js'
import { checkStraight } from './support.js'
import { sum, sumOver } from './vectors.js'

export interface Moments {
  readonly mean: readonly number[]
  readonly covariance: readonly (readonly number[])[]
}

const average = (masses: Vector, value: (cell: number) => number) =>
  sumOver(masses.length, (i) => masses[i] * value(i)) / sum(masses)

export const meanPoint = ({ support, masses }: Measure<Positioned>): number[] =>
  Array.from({ length: dimensionOf(support) }, (_, axis) => average(masses, coordinateAlong(support, axis)))

/** The mean and covariance of a measure on a grid or a cloud. */
export const moments = (of: Measure): Either<Refusal, Moments> =>
  attempt(() => {
    const { support, masses } = checkMeasure('measure', of, true)
    if (support.kind === 'bins') invalid('measure lies on bins, which have no position; moments need a grid or a cloud')
    checkStraight(
      [support],
      'moments',
      'a circle has no mean, so leave them out to get that of the coordinates as they stand',
    )
    const coordinates = Array.from({ length: dimensionOf(support) }, (_, axis) => coordinateAlong(support, axis))
    const mean = meanPoint({ support, masses })
    const covariance = coordinates.map((x, a) =>
      coordinates.map((y, b) => average(masses, (i) => (x(i) - mean[a]) * (y(i) - mean[b]))),
    )
    return { mean, covariance }
  })
