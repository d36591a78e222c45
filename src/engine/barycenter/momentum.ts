// Momentum for Algorithm 1: each function takes an iterate, and says where the next sweep should start instead.
import { dot, normalized, over, scaled, times, type Field, type Fields, type Scalar } from '../../fields/algebra.js'
import { carried, nesterov } from '../accelerations/momentum.js'
import { read } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { rangeOf } from '../transport/plan.js'
import { sweep, type Iterate } from './algorithm-1.js'
import { paceOf } from './pace.js'
import type { Setting } from './setting.js'

/** Sweeps between two looks at whether d's momentum still points downhill. */
const WATCH_INTERVAL = 4

export interface Momentum {
  readonly sweeps: number
  /** Steps of d since its momentum was last restarted. */
  readonly age: number
  /** The last d and b_k / d, before momentum. */
  readonly d?: Field
  readonly ratios?: Fields
  /** Negative if momentum has carried d uphill. */
  readonly slope?: Scalar
}

export const AT_REST: Momentum = { sweeps: 0, age: 0 }

/** O'Donoghue and Candès (2015). */
export function* restartedIfUphill(run: Run, momentum: Momentum): Steps<Momentum> {
  return momentum.slope && (yield* read(run, momentum.slope)) < 0 ? { ...momentum, age: 0 } : momentum
}

/** Once ε exceeds the cost's range, K is nearly flat, and a plain step moves log d by only range/ε. */
function lengthened(run: Run, setting: Setting, d: Field, next: Field): Field {
  const range = Math.max(rangeOf(setting), setting.costBounds[1] - setting.costBounds[0])
  const gain = Math.min(1 / (range / setting.geometry.epsilon + setting.damping), 1e-3 / run.arithmetic.precision)
  // The step's constant part changes nothing, and would swamp the rest.
  return gain > 1 ? normalized(times(d, scaled(normalized(over(next, d)), Math.log(d.size)), gain)) : next
}

/** Nesterov's momentum in log d. After the sweep's own step to d₁, any further ones aim at d₁ ⊙ K d = α. */
export function acceleratedD(
  run: Run,
  setting: Setting,
  iterate: Iterate,
  momentum: Momentum,
  steps = 1,
  isWatched = true,
) {
  const { alpha, lastD, d: plain } = iterate
  const { momentumOfD, speedLimitOfD } = paceOf(run, setting)
  // Damping makes α / d fall with d, by this power. A step is shortened to match.
  const stiffness = setting.damping / (1 + setting.damping)
  const goal = times(over(alpha, plain), lastD, stiffness)
  function stepTo(next: Field, previous: Field | undefined, age: number, left: number): { d: Field; next: Field } {
    const d = carried(next, previous, Math.min(nesterov(age), momentumOfD), speedLimitOfD)
    if (left === 1) return { d, next }
    const residual = over(goal, times(setting.debiasing.apply(d), d, stiffness))
    return stepTo(lengthened(run, setting, d, times(d, residual, 1 / (1 + stiffness))), next, age + 1, left - 1)
  }
  const first = lengthened(run, setting, lastD, plain)
  const { d, next } = stepTo(first, momentum.d, momentum.age, steps)
  const slope =
    isWatched && momentum.d ? dot(normalized(alpha), over(first, lastD), over(first, momentum.d)) : undefined
  return {
    d,
    momentum: { sweeps: momentum.sweeps + 1, age: momentum.age + steps, d: next, ratios: momentum.ratios, slope },
  }
}

/** With momentum in log d and in log(b_k / d). Momentum in b_k itself would count d's twice, and diverges. */
export function withMomentum(run: Run, setting: Setting, iterate: Iterate, before: Momentum) {
  const isWatched = (before.sweeps + 1) % Math.max(WATCH_INTERVAL, run.arithmetic.sweepsPerRead) === 0
  const { stepsOfD, momentumOfB, speedLimitOfB } = paceOf(run, setting)
  if (momentumOfB > 0) run.record('momentum')
  if (stepsOfD > 1) run.record('extraStepsOfD')

  const { d, momentum } = acceleratedD(run, setting, iterate, before, stepsOfD, isWatched)
  const ratios = iterate.b.map((b) => over(b, iterate.lastD))
  const b = ratios.map((ratio, k) => times(carried(ratio, before.ratios?.[k], momentumOfB, speedLimitOfB), d))
  return { iterate: sweep(setting, { b, d }), momentum: { ...momentum, ratios } }
}
