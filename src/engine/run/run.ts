import type { Arithmetic, Evaluator } from '../../fields/evaluator.js'
import { roundedUp } from '../../measures/rounding.js'
import { OVERRIDE, type AccelerationName, type Override } from '../accelerations/choice.js'
import { ROUND_OFF_REACH, type Accuracy } from './accuracy.js'

/** A computation that may have to wait for its executor. The driver runs it, at once or as a task. */
export type Steps<A> = Generator<Promise<unknown>, A, unknown>

export interface Progress {
  /** Sweeps so far. */
  readonly iterations: number
  /** The tolerance that the latest stop test would have met; `Infinity` before the first. */
  readonly reached: number
  readonly tolerance: number
}

/** What a caller may set for every iterative solver. */
export interface Control {
  /** Sweeps allowed in all. Default 100,000. */
  readonly maxIterations?: number
  /** Called after every sweep. */
  readonly onProgress?: (progress: Progress) => void
  /** An `AbortSignal`, or anything with `aborted`. It is looked at after every sweep. */
  readonly signal?: { readonly aborted: boolean }
}

/** Far more than a solve usually needs, but few enough that one which cannot converge ends. */
const DEFAULT_MAX_ITERATIONS = 100_000
/** After this many sweeps a default is met by its value before it was tightened, or by twice the round-off term. */
const PATIENT_SWEEPS = 5000
/** A default tolerance is relaxed once round-off takes more than this share of it. */
const FLOOR_SHARE = 0.7

export function* awaited<A>(value: A | Promise<A>): Steps<A> {
  return value instanceof Promise ? ((yield value) as A) : value
}

/** How a run treats its tolerance, and what it may spend. */
export interface Terms {
  /** Set for a default tolerance, which round-off may relax. It is the value before tightening, and still counts as met. */
  readonly defaultTolerance?: number
  /** How many numbers the executor can hold beyond those that the solve must. */
  readonly spareNumbers?: number
  /** Whether a lower bound comes with the scalings that prove it. */
  readonly keepsWitness?: boolean
  /** Whether a solution that round-off keeps from its tolerance may be refined in double-double arithmetic. */
  readonly refines?: boolean
  /** If the caller's executor computes in float32: its evaluator, and the finest tolerance that it can reach. */
  readonly float32?: { readonly evaluator: Evaluator; readonly tolerance: number }
}

/** How far a solve has come. The stages of one solve share this. */
interface Tally {
  iterations: number
  reached: number
  stopped?: 'budget' | 'cancelled'
  readonly tolerance: number
}

/** One solve: its evaluator, its count of sweeps, and whether it may go on. */
export class Run {
  get iterations(): number {
    return this.tally.iterations
  }

  /** Once set, every loop falls through to its last stop test. */
  get stopped(): Tally['stopped'] {
    return this.tally.stopped
  }

  get arithmetic(): Arithmetic {
    return this.evaluator.arithmetic
  }

  get override(): Override | undefined {
    return this.control[OVERRIDE]
  }

  constructor(
    readonly evaluator: Evaluator,
    readonly tolerance: number,
    private readonly control: Control & { readonly [OVERRIDE]?: Override },
    readonly terms: Terms = { defaultTolerance: tolerance },
    private readonly tally: Tally = { iterations: 0, reached: Infinity, tolerance },
  ) {}

  /** The first stage of this solve, on a float32 executor. It ends where round-off stops it, and proves nothing. */
  get rough(): Run | undefined {
    const { float32, spareNumbers } = this.terms
    if (!float32) return undefined
    const tolerance = Math.max(this.tolerance, float32.tolerance)
    return new Run(
      float32.evaluator,
      tolerance,
      this.control,
      { defaultTolerance: tolerance, spareNumbers },
      this.tally,
    )
  }

  /** What has to be reached for the sweeps to end. Where rounding rules the tolerance out, they end near the rounding. */
  stopsAt({ roundOff, floor = roundOff }: Omit<Accuracy, 'reached'>, tolerance = this.tolerance): number {
    const isRelaxed = floor > (this.terms.defaultTolerance === undefined ? 1 : FLOOR_SHARE) * tolerance
    return isRelaxed && roundOff < Infinity ? roundOff + tolerance / 2 : tolerance
  }

  /** The stop test. */
  isDone(accuracy: Accuracy, tolerance = this.tolerance): boolean {
    const { reached } = accuracy
    const { defaultTolerance } = this.terms
    const isLate = defaultTolerance !== undefined && tolerance === this.tolerance && this.iterations >= PATIENT_SWEEPS
    const isGoodEnough = isLate && reached <= Math.max(defaultTolerance, 2 * accuracy.roundOff)
    return reached <= this.stopsAt(accuracy, tolerance) || isGoodEnough
  }

  /** Whether further sweeps could gain nothing that round-off does not hide. */
  hasConverged(accuracy: Accuracy, tolerance = this.tolerance): boolean {
    const { reached, roundOff } = accuracy
    const goal = Math.max(
      this.stopsAt(accuracy, tolerance),
      this.terms.defaultTolerance ?? 0,
      ROUND_OFF_REACH * roundOff,
    )
    return reached <= goal && reached < Infinity
  }

  /** Whether round-off, and nothing else, keeps a solution from the tolerance. */
  isLimitedByRoundOff(accuracy: Accuracy, tolerance = this.tolerance): boolean {
    const { reached, roundOff } = accuracy
    const isNearRoundOff = reached <= Math.max(roundOff + tolerance, ROUND_OFF_REACH * roundOff)
    return reached > tolerance && reached < Infinity && isNearRoundOff && this.stopped !== 'cancelled'
  }

  /** The stop test of a solver that does not count round-off. */
  hasReached(reached: number): boolean {
    return reached <= this.tolerance || this.stopped !== undefined
  }

  /** The tolerance in force for a result: the caller's, or a default that is relaxed as far as round-off requires. */
  toleranceFor(accuracy: Accuracy): number {
    const { reached } = accuracy
    if (this.terms.defaultTolerance === undefined || reached <= this.tolerance) return this.tolerance
    if (this.hasConverged(accuracy)) return roundedUp(reached)
    const goal = this.stopsAt(accuracy)
    return roundedUp(goal) < reached ? roundedUp(goal) : goal
  }

  /** Sets what `onProgress` is told from the next sweep on. */
  report({ reached }: Pick<Accuracy, 'reached'>): void {
    this.tally.reached = reached
  }

  record(acceleration: AccelerationName): void {
    this.override?.ran?.add(acceleration)
  }

  countSweep(): void {
    if (this.stopped) return
    const { maxIterations = DEFAULT_MAX_ITERATIONS, onProgress, signal } = this.control
    const { tally } = this
    tally.iterations++
    onProgress?.({ iterations: tally.iterations, reached: tally.reached, tolerance: tally.tolerance })
    if (signal?.aborted) tally.stopped = 'cancelled'
    else if (tally.iterations >= maxIterations) tally.stopped = 'budget'
  }

  /** For work after the sweeps, which is not counted among them. */
  isCancelled(): boolean {
    if (this.control.signal?.aborted) this.tally.stopped = 'cancelled'
    return this.stopped === 'cancelled'
  }

  /** A run for a helper problem. Its sweeps count here too, but what it reaches says nothing of this one. */
  detour(tolerance: number, maxIterations: number): Run {
    const signal = { aborted: false }
    const onProgress = () => {
      this.countSweep()
      signal.aborted = this.stopped !== undefined
    }
    return new Run(this.evaluator, tolerance, { maxIterations, onProgress, signal, [OVERRIDE]: this.override })
  }

  /** A run for work beside the solve. Only the caller's signal reaches it, and its sweeps do not count. */
  aside(tolerance: number, maxIterations: number): Run {
    return new Run(this.evaluator, tolerance, { maxIterations, signal: this.control.signal, [OVERRIDE]: this.override })
  }
}
