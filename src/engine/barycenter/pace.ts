import { accelerationsFor } from '../accelerations/choice.js'
import type { Run } from '../run/run.js'
import type { Setting } from './setting.js'

/** The step sizes of the accelerated solver. No bound depends on them. */
export interface Pace {
  /** The deconvolution behind d costs one product with K a step, so it gets several a sweep. */
  readonly stepsOfD: number
  /** Nesterov's coefficient for d stops rising here. */
  readonly momentumOfD: number
  /** More would serve the plans' slowest modes, but those are solved apart, and it delays all the others. */
  readonly momentumOfB: number
  /** Unbounded, a cell of almost no mass gathers speed unopposed and overshoots by many orders of magnitude. */
  readonly speedLimitOfD: number
  readonly speedLimitOfB: number
  /** A d that is held, and then proves not good enough, still stays until the marginals' error has fallen to this share. */
  readonly patienceWithD: number
}

const UNDAMPED: Pace = {
  stepsOfD: 5,
  momentumOfD: 1,
  momentumOfB: 0.7,
  speedLimitOfD: 0.05,
  speedLimitOfB: 0.1,
  patienceWithD: 0.01,
}

/** d converges linearly, and pulls an overshooting cell back, so the plans set the pace. */
const DAMPED: Pace = {
  stepsOfD: 3,
  momentumOfD: 0.8,
  momentumOfB: 0.85,
  speedLimitOfD: 0.15,
  speedLimitOfB: 0.3,
  patienceWithD: 0.3,
}

export function paceOf(run: Run, setting: Setting): Pace {
  const { momentum, extraStepsOfD } = accelerationsFor(run, setting)
  const usual = setting.damping >= 0.01 ? DAMPED : UNDAMPED
  const pace = extraStepsOfD && setting.objective.isDebiased ? usual : { ...usual, stepsOfD: 1 }
  return momentum ? pace : { ...pace, momentumOfD: 0, momentumOfB: 0 }
}
