// What the lower bounds of the three objectives share.
import { constant, plus, type Field } from '../../fields/algebra.js'
import type { Candidate, Context } from '../objectives/context.js'
import type { Run } from '../run/run.js'
import { dampingError } from './damping.js'

/** The share of the tolerance that a bound spends on its trace of mass. More is more robust, and leaves less for the rest. */
const TRACE_SHARE = 0.3

/** A number below F at every measure, in units of ε. */
export interface LowerBound {
  readonly value: number
  /** What has been subtracted from it for round-off. */
  readonly roundOff: number
  /** If the setting keeps witnesses. */
  readonly witness?: Behind
}

/** The iterate behind a bound, and for `debiased` its e. */
type Behind = Pick<Candidate, 'a' | 'd' | 'fit'> & { readonly e?: Field }

/** The parts of a candidate that its bounds need. */
export type Bounded = Pick<Candidate, 'a' | 'pushed' | 'beta' | 'd' | 'fit'>

export const NO_BOUND: LowerBound = { value: -Infinity, roundOff: 0 }

export const better = (x: LowerBound, y: LowerBound) => (y.value > x.value ? y : x)

/** The bound from a computed `value` that round-off has moved by `error` at most. */
export function boundFrom(
  run: Run,
  setting: Context,
  value: number,
  error: number,
  { a, d, fit, e }: Behind,
): LowerBound {
  const roundOff = error + dampingError(run, setting)
  return { value: value - roundOff, roundOff, witness: setting.keepsWitness ? { a, d, fit, e } : undefined }
}

/** α with a trace of mass added everywhere. */
export const padded = ({ tolerance }: Run, { damping }: Context, alpha: Field): Field =>
  plus(constant(alpha.size, Math.log((TRACE_SHARE * tolerance) / Math.max(damping, 1) / alpha.size)), alpha)
