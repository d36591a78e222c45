// What the bounds of an objective are computed from.
import type { Field, Kernel } from '../../fields/algebra.js'
import type { Geometry } from '../../geometry/geometry.js'
import type { DebiasingKernel } from '../barycenter/debiasing-kernel.js'
import type { Unbalance } from '../barycenter/unequal-masses.js'
import type { Assessed } from '../transport/fit.js'
import type { Plan } from '../transport/plan.js'

/** The part of a barycenter problem that is the same for every objective. */
export interface Context {
  readonly plans: readonly Plan[]
  readonly damping: number
  readonly unbalance?: Unbalance
  readonly geometry: Geometry
  readonly definitenessError: number
  /** Of the barycenter's support. */
  readonly cells: number
  /** On that support, for `debiased`. */
  readonly K: Kernel
  /** K again, or on a coarse grid its corrected form. */
  readonly debiasing: DebiasingKernel
  /** Bounds on the cost behind K. */
  readonly costBounds: readonly [number, number]
  /** Whether a lower bound holds on to the scalings that prove it. */
  readonly keepsWitness?: boolean
  /** Whether the solution is refined in double-double arithmetic if round-off keeps it from the tolerance. */
  readonly mayBeRefined?: boolean
}

/** Scalings whose α is to be judged. */
export interface Candidate extends Assessed {
  readonly d: Field
}
