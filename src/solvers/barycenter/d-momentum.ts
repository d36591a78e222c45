import type { Field, Scalar } from '../../executors/workspace.js'
import { costRange } from '../../geometry/range.js'
import { momentumAt } from '../momentum-ascent.js'
import type { Run, Steps } from '../run/run.js'
import type { Sweep } from './sweep.js'

/** P falls as d rises, so the steps aim K d only this share of the way to P. One step is then the paper's. */
const REACH = 0.5
/** Unbounded, a cell of almost no mass gathers speed unopposed and overshoots by many orders of magnitude. */
const LOG_SPEED_LIMIT = 0.05

/** The rule for d, with Nesterov's momentum in log d. */
export class DMomentum {
  private age = 0
  private previous: Field
  private next: Field
  private readonly move: Field
  private readonly goal: Field
  /** Once ε exceeds the cost's range, K is nearly flat, and a plain step moves log d by only range/ε. */
  private readonly gain: number

  constructor(
    private readonly sweep: Sweep,
    private readonly stepsPerMove: number,
  ) {
    this.previous = sweep.newField()
    this.next = sweep.newField()
    this.move = sweep.newField()
    this.goal = sweep.newField()
    const { geometry } = sweep.problem
    const range = Math.max(costRange(geometry), ...sweep.plans.map((plan) => plan.range))
    this.gain = Math.max(1, Math.min(geometry.epsilon / range, 1e-3 / sweep.workspace.precision))
  }

  /** O'Donoghue and Candès (2015). `slope` is what `step` gave. */
  *restartIfUphill(run: Run, slope: Scalar[]): Steps<void> {
    if (slope.length > 0 && (yield* run.read(slope))[0] < 0) this.age = 0
  }

  /** Moves d for the current P. With `watching`, gives a slope that is negative if momentum has carried d uphill. */
  step(watching: boolean): Scalar[] {
    const { sweep, move, goal } = this
    const { workspace, d, pooled } = sweep
    if (sweep.problem.method === 'product') {
      workspace.multiply(move, [[pooled, 1]])
      this.aim(true)
      workspace.multiply(move, [
        [this.next, 1],
        [d, -1],
      ])
      return this.advance(watching)
    }
    return Array.from({ length: this.stepsPerMove }, (_, step) => {
      sweep.smooth(move, d)
      if (step === 0)
        workspace.multiply(goal, [
          [pooled, REACH],
          [move, 1 - REACH],
        ])
      workspace.multiply(move, [
        [goal, 1],
        [move, -1],
      ])
      this.aim(this.gain > 1)
      return this.advance(watching && step === 0)
    }).flat()
  }

  free(): void {
    this.sweep.workspace.free(this.previous, this.next, this.move, this.goal)
  }

  /** next ← d ⊙ move^gain */
  private aim(isNormalized: boolean): void {
    const { workspace, d } = this.sweep
    const { move, gain } = this
    if (gain > 1) {
      // Its constant part changes nothing, and would swamp the rest.
      workspace.normalize(move)
      workspace.multiply(move, [[move, 1]], Math.log(move.size))
    }
    workspace.multiply(this.next, [
      [d, 1],
      [move, gain],
    ])
    if (isNormalized) workspace.normalize(this.next)
  }

  private advance(watching: boolean): Scalar[] {
    const { workspace, d, target } = this.sweep
    const { next, previous } = this
    workspace.extrapolate(d, next, previous, momentumAt(this.age++), LOG_SPEED_LIMIT)
    this.previous = next
    this.next = previous
    if (!watching) return []
    workspace.multiply(previous, [
      [next, 1],
      [previous, -1],
    ])
    return workspace.meanLogProducts(target, this.move, [previous])
  }
}
