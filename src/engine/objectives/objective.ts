import type { Scalar } from '../../fields/algebra.js'
import type { Geometry } from '../../geometry/geometry.js'
import type { Witness } from '../../proof/format.js'
import type { Iterate, RuleForD, Start } from '../barycenter/algorithm-1.js'
import type { Certificate } from '../barycenter/certificate.js'
import type { DebiasingKernel, Square } from '../barycenter/debiasing-kernel.js'
import type { Bounded, LowerBound } from '../barycenter/lower-bound.js'
import type { Eventually } from '../run/loop.js'
import type { Run } from '../run/run.js'
import type { Context } from './context.js'

/**
 * Everything in which the three entropic barycenters differ. Each minimises an objective F over the measures α. Bounds
 * on F are in units of ε and leave out a constant that cancels in a gap. docs/method.md derives them.
 */
export interface Objective {
  /** Whether F has the term −½ OT(α, α). The kernel must then be symmetric and positive semi-definite. */
  readonly isDebiased: boolean
  /** The weight, in units of ε, of the entropy of α in F before any damping. It is 1 for IBP, and causes its blur. */
  readonly entropyWeight: number
  /** Whether the scaling d of Algorithm 1 is a variable. If not, it is 1 everywhere. */
  readonly movesD: boolean
  /** Whether a coarse-grid problem can correct a fine solution, and not only provide its start. */
  readonly hasCoarseCorrection: boolean

  /** In units of ε. IBP converges linearly, and the other two far more slowly. */
  readonly defaultTolerance: number

  /** One iteration of the algorithm in src/solvers. */
  printedStep(setting: Context, from: Start): Iterate

  /** The last line of the engine's generalisation of that step. */
  nextD(kernel: DebiasingKernel): RuleForD

  /**
   * A number below F at every measure, by weak duality. More `passes` make it tighter and slower. `square` is that of
   * the candidate's d, if the caller has it.
   */
  lowerBound(run: Run, setting: Context, at: Bounded, passes: number, square?: Square): Eventually<LowerBound>

  /** Bounds F at the candidate's α from above, and compares that with `lower`. `logSquare` is log ⟨d, K d⟩. */
  certificate(run: Run, setting: Context, at: Bounded, lower: LowerBound, logSquare?: Scalar): Eventually<Certificate>

  /** What the checker needs for these bounds, besides the scalings of the plans. */
  witness(geometry: Geometry, logs: { logD?: Float64Array; logE?: Float64Array }): Pick<Witness, 'logD' | 'logE'>
}
