import type { Field, Fields } from '../../fields/algebra.js'
import type { Candidate } from '../objectives/context.js'
import type { Eventually } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Iterate } from './algorithm-1.js'
import { certificateOf } from './bounds.js'
import type { Certificate } from './certificate.js'
import type { LowerBound } from './lower-bound.js'
import type { Setting } from './setting.js'

/** Where the accelerated solver may start. The stop test trusts no start. */
export interface Guess {
  readonly a: Fields
  readonly d: Field
}

/** The variables of Algorithm 1, with plans whose columns all sum to α, of mass 1. */
export interface Variables extends Guess {
  readonly pushed: Fields
  readonly alpha: Field
  readonly b: Fields
}

export interface Solution extends Variables {
  readonly certificate: Certificate
}

/** With no start, it finds its own. An acceleration takes a solver to a solver. */
export type Solver = (run: Run, setting: Setting, start?: Eventually<Guess>) => Steps<Solution>

export const solutionOf = ({ a, pushed, beta, b, d }: Omit<Candidate, 'fit'>, certificate: Certificate): Solution => ({
  a,
  pushed,
  alpha: beta,
  b,
  d,
  certificate,
})

/** `known` is a lower bound from an earlier iterate, which still holds. */
export function* certified(run: Run, setting: Setting, candidate: Candidate, known?: LowerBound): Steps<Solution> {
  return solutionOf(candidate, yield* certificateOf(run, setting, candidate, known))
}

/** As the end of a sweep of Algorithm 1. */
export const iterateAt = ({ nextD }: Setting, { a, pushed, alpha, b, d }: Variables): Iterate => ({
  a,
  pushed,
  alpha,
  b,
  d: nextD(d, alpha),
  lastD: d,
})
