// The reply to task `pairwise`.
import * as E from 'fp-ts/lib/Either.js'
import type { Vector } from '../measures/checks.js'
import type { Measure } from '../measures/measure.js'
import { extremes } from '../measures/vectors.js'
import { matrixBy, type Matrix, type MatrixSettings } from './matrix-by.js'
import type { Reply, Results } from './request.js'

export const asRows = (matrix: readonly Vector[]): number[][] => matrix.map((row) => Array.from(row))

/** The greatest of a matrix's bounds, and all of them. */
export const boundsOf = ({ errorBounds }: Matrix) =>
  errorBounds && {
    errorBound: extremes(errorBounds.map((row) => extremes(row)[1]))[1],
    errorBounds: asRows(errorBounds),
  }

function resultsOf(matrix: Matrix): Results {
  const { values, tolerance, forbiddenFrom, proofs } = matrix
  return {
    values: asRows(values),
    ...boundsOf(matrix),
    tolerance,
    ...(forbiddenFrom !== undefined && { forbiddenFrom: forbiddenFrom === Infinity ? 'Infinity' : forbiddenFrom }),
    ...(proofs && { proof: proofs }),
  }
}

export async function answerPairwise(measures: readonly Measure[], settings: MatrixSettings): Promise<Reply> {
  const outcome = await matrixBy(measures, settings)
  if (E.isRight(outcome)) return resultsOf(outcome.right)
  const { kind, message } = outcome.left
  return { error: { kind, message, ...('last' in outcome.left && { last: resultsOf(outcome.left.last) }) } }
}
