import type { Field, Scalar } from '../../executors/workspace.js'
import { momentumAt } from '../momentum-ascent.js'
import type { Run, Steps } from '../run.js'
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

  constructor(
    private readonly sweep: Sweep,
    private readonly stepsPerMove: number,
  ) {
    this.previous = sweep.newField()
    this.next = sweep.newField()
    this.move = sweep.newField()
    this.goal = sweep.newField()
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
      workspace.multiply(this.next, [
        [d, 1],
        [pooled, 1],
      ])
      workspace.normalize(this.next)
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
      workspace.multiply(this.next, [
        [d, 1],
        [move, 1],
      ])
      return this.advance(watching && step === 0)
    }).flat()
  }

  free(): void {
    this.sweep.workspace.free(this.previous, this.next, this.move, this.goal)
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
