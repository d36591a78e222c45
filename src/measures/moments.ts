import type { Either } from 'fp-ts/lib/Either.js'
import { attempt, invalid, type Refusal } from './errors.js'
import { checkMeasure, type Measure } from './measure.js'
import { coordinateAlong, dimensionOf } from './positions.js'
import { sum, sumOver } from './vectors.js'

export interface Moments {
  readonly mean: readonly number[]
  readonly covariance: readonly (readonly number[])[]
}

/** The mean and covariance of a measure on a grid or a cloud. */
export const moments = (of: Measure): Either<Refusal, Moments> =>
  attempt(() => {
    const { support, masses } = checkMeasure('measure', of)
    if (support.kind === 'bins') invalid('measure lies on bins, which have no position; moments need a grid or a cloud')
    const total = sum(masses)
    const average = (value: (cell: number) => number) => sumOver(masses.length, (i) => masses[i] * value(i)) / total
    const coordinates = Array.from({ length: dimensionOf(support) }, (_, axis) => coordinateAlong(support, axis))
    const mean = coordinates.map(average)
    const covariance = coordinates.map((x, a) =>
      coordinates.map((y, b) => average((i) => (x(i) - mean[a]) * (y(i) - mean[b]))),
    )
    return { mean, covariance }
  })
