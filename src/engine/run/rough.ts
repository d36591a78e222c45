import * as E from 'fp-ts/lib/Either.js'
import { isGiven, type Geometry } from '../../geometry/geometry.js'
import { attempt } from '../../measures/errors.js'
import type { Run } from './run.js'

/**
 * The float32 stage of a solve, if it has one. An entry of a cost matrix that is too large for that executor may well be
 * unused, so it is no reason to refuse, and the whole solve is then done in float64.
 */
export function roughStageOf({ rough }: Run, geometries: readonly Geometry[]): Run | undefined {
  if (!rough || !geometries.every(isGiven)) return rough
  const admitted = attempt(() => geometries.forEach((each) => rough.arithmetic.admit?.(each, undefined, undefined)))
  return E.isLeft(admitted) && admitted.left.kind === 'Unsupported' ? undefined : rough
}
