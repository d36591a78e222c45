// The reply to task `pairwise`.
import * as E from 'fp-ts/lib/Either.js'
import type { Vector } from '../measures/checks.js'
import { refuse } from '../measures/errors.js'
import type { Measure } from '../measures/measure.js'
import { extremes } from '../measures/vectors.js'
import { matrixBy, type Matrix, type MatrixSettings } from '../dispatch/matrix-by.js'
import type { Reply, Results } from './request.js'

export const asRows = (matrix: readonly Vector[]): number[][] => matrix.map((row) => Array.from(row))

export const greatestOf = (matrix: readonly Vector[]): number => extremes(matrix.map((row) => extremes(row)[1]))[1]

/** The greatest of a matrix's bounds, and all of them. */
export const boundsOf = ({ errorBounds }: Matrix) =>
  errorBounds && { errorBound: greatestOf(errorBounds), errorBounds: asRows(errorBounds) }

/** With their bounds, more would not fit a JavaScript string. */
const MAX_ENTRIES_AS_TEXT = 2 ** 23

export function checkTextSize(rows: number, columns: number, advice: string): void {
  if (rows * columns > MAX_ENTRIES_AS_TEXT)
    refuse('TooLarge', `as text a matrix is limited to 2²³ entries, and this one is ${rows}×${columns}; ${advice}`)
}

function resultsOf(matrix: Matrix): Results {
  const { values, tolerance, forbiddenFrom, assumptions, proofs } = matrix
  return {
    values: asRows(values),
    ...boundsOf(matrix),
    tolerance,
    ...(forbiddenFrom !== undefined && { forbiddenFrom: forbiddenFrom === Infinity ? 'Infinity' : forbiddenFrom }),
    ...(assumptions && { assumptions }),
    ...(proofs && { proof: proofs }),
  }
}

export async function answerPairwise(measures: readonly Measure[], settings: MatrixSettings): Promise<Reply> {
  checkTextSize(measures.length, (settings.against ?? measures).length, 'ask for it in blocks, with against')
  const outcome = await matrixBy(measures, settings)
  if (E.isRight(outcome)) return resultsOf(outcome.right)
  const { kind, message } = outcome.left
  return { error: { kind, message, ...('last' in outcome.left && { last: resultsOf(outcome.left.last) }) } }
}
