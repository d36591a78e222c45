import type { Field, Scalar, Workspace } from '../executors/workspace.js'
import { sumOver } from '../measures/vectors.js'
import { fitColumns, pushRows, sumRows, type Coupling } from './coupling.js'
import type { Accuracy } from './run/accuracy.js'
import { boundsOf, scalarsOf } from './plan-bounds.js'
import type { Run, Steps } from './run/run.js'

/**
 * How far plans with exact columns are from having exact rows too. Objectives are in units of ε. The plans' objective
 * lies above the dual one by at most `slack`, which sweeps can remove, plus `noise`, which they cannot.
 */
export interface Fit {
  /** Σ w ⟨α_k, log(a_k / α_k)⟩ */
  readonly rowTerm: number
  /** `rowTerm` less the column term: the dual objective, which fitting the rows never lowers. */
  readonly dual: number
  /** Σ w KL(α_k | row sums): what fitting the rows would add to `rowTerm`. */
  readonly rowGain: number
  /** The greatest L1 error of a plan's rows, as measured. */
  readonly marginalError: number
  /** The same with rounding counted: the true error is at most this. */
  readonly marginalBound: number
  /** The part of `marginalBound` that is rounding. */
  readonly marginalNoise: number
  /** The most rounding in a plan's rows: the part of `marginalNoise` that cannot be measured. */
  readonly marginalFloor: number
  readonly slack: number
  /** Each plan's own, before it is weighed. */
  readonly slacks: readonly number[]
  readonly noise: number
  /** The part of `noise` that pays for marginal errors which were measured, and so may yet shrink. */
  readonly measuredNoise: number
  /** The most by which rounding moves `dual`, or any other objective that is read off these scalings. */
  readonly valueError: number
  /** A marginal error under this is no reason to sweep on. It steers the solver, and no bound rests on it. */
  readonly rounding: number
  /** Whether the scalings are far larger than any solution's. Their rounding counts, but excuses nothing. */
  readonly isWild: boolean
}

export const marginalsOf = (fit: Fit): Accuracy => ({
  reached: fit.marginalBound,
  ...(fit.isWild ? { noise: 0 } : { noise: fit.marginalNoise, floor: fit.marginalFloor }),
})

/** Plans that are solved together. */
export interface Couplings {
  readonly plans: readonly Coupling[]
  /** What every plan's columns sum to. */
  readonly target: Field
  /** Whether that is a barycenter, which moves with the plans. */
  readonly isFree?: boolean
  /** Makes the plans' columns exact for the current `a`. Gives the column term of the dual objective. */
  fitColumns(): Scalar
  /** Called when the plans have moved to another ε. */
  follow?(): void
}

/** One plan, towards fixed columns. */
export const towards = (workspace: Workspace, plan: Coupling, target: Field): Couplings => ({
  plans: [plan],
  target,
  fitColumns() {
    pushRows(workspace, [plan])
    fitColumns(workspace, [plan], target)
    return workspace.meanLog(target, plan.pushed)
  },
})

export function* assess(run: Run, couplings: Couplings): Steps<Fit> {
  const { workspace } = run
  const { plans, target } = couplings
  const columnScalar = couplings.fitColumns()
  sumRows(workspace, plans)
  const scalars = plans.map((plan) => scalarsOf(workspace, plan, target))
  const [columnTerm, ...values] = yield* run.read([columnScalar, ...scalars.flat()])
  const parts = plans.map((plan, k) => boundsOf(workspace, plan, values.splice(0, scalars[k].length), columnTerm))
  type Part = (typeof parts)[number]
  const total = (name: keyof Part) => sumOver(plans.length, (k) => plans[k].weight * parts[k][name])
  const worst = (term: (part: Part) => number) => parts.reduce((most, part) => Math.max(most, term(part)), 0)
  const rowTerm = total('rowTerm')
  return {
    rowTerm,
    dual: rowTerm - columnTerm,
    rowGain: total('rowGain'),
    marginalError: worst(({ off }) => off),
    marginalBound: worst(({ off, unseen }) => off + unseen),
    marginalNoise: worst(({ excused, unseen }) => excused + unseen),
    marginalFloor: worst(({ unseen }) => unseen),
    slack: total('slack'),
    slacks: parts.map(({ slack }) => slack),
    noise: total('noise'),
    measuredNoise: total('measuredNoise'),
    valueError: total('valueError'),
    rounding: worst(({ rounding }) => rounding),
    isWild: !(worst(({ wildness }) => wildness) <= 1),
  }
}
