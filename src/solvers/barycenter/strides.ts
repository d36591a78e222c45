// The two ways in which the accelerated solver moves. Both start and end with P up to date for the current a_k.
import type { Field } from '../../executors/workspace.js'
import { ascend } from '../ascent.js'
import type { Run, Steps } from '../run/run.js'
import { DMomentum } from './d-momentum.js'
import type { Sweep } from './sweep.js'

export interface Stride {
  step(): Steps<void>
  free(): void
}

/** The deconvolution behind d is the slow part and costs one product with K a step, so it gets several a sweep. */
const D_STEPS = 5
/** More would serve the plans' slowest modes, but those are left to `settle`, and it delays all the others. */
const PLAN_MOMENTUM = 0.7
/** As for d: it keeps cells of almost no mass from overshooting. */
const LOG_SPEED_LIMIT = 0.1
/** Sweeps between two looks at whether d's momentum still points downhill. */
const WATCH_INTERVAL = 4

/**
 * One sweep a step, with momentum in log d and in log(b_k / d) = log(P / Kᵀa_k). Momentum in b_k or a_k themselves
 * would count d's twice, and diverges.
 */
export class BoldStride implements Stride {
  private steps = 0
  private readonly d: DMomentum
  private readonly previousRatios: Field[]

  constructor(
    private readonly run: Run,
    private readonly sweep: Sweep,
  ) {
    this.d = new DMomentum(sweep, D_STEPS)
    this.previousRatios = sweep.plans.map(() => sweep.newField())
  }

  *step(): Steps<void> {
    const { run, sweep, previousRatios } = this
    const { workspace, d, pooled, plans, target } = sweep
    const momentum = this.steps++ === 0 ? 0 : PLAN_MOMENTUM
    const watching = this.steps % Math.max(WATCH_INTERVAL, workspace.sweepsPerRead) === 0
    if (watching) {
      sweep.formBarycenter()
      workspace.normalize(target)
    }
    const slope = this.d.step(watching)
    plans.forEach((plan, k) => {
      const { b, pushed: ratio } = plan
      workspace.multiply(ratio, [
        [pooled, 1],
        [ratio, -1],
      ])
      workspace.extrapolate(b, ratio, previousRatios[k], momentum, LOG_SPEED_LIMIT)
      workspace.multiply(b, [
        [b, 1],
        [d, 1],
      ])
      plan.pushed = previousRatios[k]
      previousRatios[k] = ratio
    })
    sweep.fitInputs()
    sweep.pool()
    run.countSweep()
    yield* this.d.restartIfUphill(run, slope)
  }

  free(): void {
    this.d.free()
    this.sweep.workspace.free(...this.previousRatios)
  }
}

/**
 * Solves for the plans after every move of d: the paper's alternate minimisation, which lowers the objective at each
 * plain step. It is the way out when d and the plans chase each other in circles, as they do at a small ε.
 */
export class CarefulStride implements Stride {
  private steps = 0
  private readonly d: DMomentum

  constructor(
    private readonly run: Run,
    private readonly sweep: Sweep,
  ) {
    // Several steps can overshoot in a light cell beside a heavy one.
    this.d = new DMomentum(sweep, 1)
  }

  *step(): Steps<void> {
    const { run } = this
    const slope = this.d.step(true)
    // The errors of the solves must have a finite sum for the whole to converge.
    const ceiling = 1 / (++this.steps) ** 2
    let goal: number | undefined
    yield* ascend(run, this.sweep, ({ marginalError, rounding }) => {
      goal ??= Math.max(rounding, Math.min(ceiling, 0.2 * marginalError))
      return marginalError <= goal
    })
    yield* this.d.restartIfUphill(run, slope)
  }

  free(): void {
    this.d.free()
  }
}
