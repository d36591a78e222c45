// Which problems can afford double-double arithmetic. A term of a product with K takes about 100 times as long in it.
import { isEuclidean, isGiven, type Geometry } from '../../geometry/geometry.js'
import { dimensionOf } from '../../measures/positions.js'
import { sum } from '../../measures/vectors.js'
import type { Run } from '../run/run.js'
import { termsOf } from './kernel.js'

/** For a tolerance that the caller has asked for, the alternative is to fail, so the refinement may take minutes. */
const MOST_TERMS = 2 ** 29
/** A default tolerance can be relaxed instead, so the refinement may take only some milliseconds. */
const MOST_TERMS_BY_DEFAULT = 2 ** 13
/** `roughError` covers the round-off of a squared distance in this many dimensions. */
const MOST_DIMENSIONS = 4096

/** Whether to refine a solution that round-off keeps from its tolerance. A cost matrix is as large as its plan anyway. */
export function isWorthRefining({ terms }: Run, geometries: readonly Geometry[]): boolean {
  if (!terms.refines) return false
  if (geometries.some((geometry) => isEuclidean(geometry) && dimensionOf(geometry.rows) > MOST_DIMENSIONS)) return false
  const limit = terms.defaultTolerance === undefined ? MOST_TERMS : MOST_TERMS_BY_DEFAULT
  return geometries.every(isGiven) || sum(geometries.map(termsOf)) <= limit
}
