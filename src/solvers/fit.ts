import type { Field, Scalar, Workspace } from '../executors/workspace.js'
import { sumOver } from '../measures/vectors.js'
import { fitColumns, pushRows, sumRows, type Coupling } from './coupling.js'
import type { Accuracy, Run, Steps } from './run.js'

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
  readonly slack: number
  /** Each plan's own, before it is weighed. */
  readonly slacks: readonly number[]
  readonly noise: number
  /** The most by which rounding moves `dual`, or any other objective that is read off these scalings. */
  readonly valueError: number
  /** A marginal error under this is no reason to sweep on. It steers the solver, and no bound rests on it. */
  readonly rounding: number
  /** Whether the scalings are far larger than any solution's. Their rounding counts, but excuses nothing. */
  readonly isWild: boolean
}

export const marginalsOf = (fit: Fit): Accuracy => ({
  reached: fit.marginalBound,
  noise: fit.isWild ? 0 : fit.marginalNoise,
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

/** Terms up to e^this under the greatest are summed as plain values, and carry a rounding error of that size. */
const PLAIN_REACH = 700
/** No marginal error above this is put down to rounding, however large the logarithms are. */
const COARSEST_ROUNDING = 1e-3

function readingsOf(workspace: Workspace, plan: Coupling, target: Field): Scalar[] {
  const { masses, a, b, rowSums } = plan
  return [
    plan.negativeEntropy,
    workspace.meanLog(masses, a),
    workspace.meanLog(masses, rowSums),
    workspace.distance(masses, rowSums),
    ...workspace.meanLogProducts(masses, a, [a]),
    // The maximum is cheaper, but it heeds cells of no mass, where a wall in a matrix makes b huge.
    plan.geometry.kind === 'separable' ? workspace.logMax(b) : workspace.meanLogProducts(target, b, [b])[0],
  ]
}

/** One plan's share of a `Fit`. docs/method.md derives it. */
function boundsOf(workspace: Workspace, plan: Coupling, readings: readonly number[], columnTerm: number) {
  const [negativeEntropy, meanLogA, meanLogSums, measured, meanSquareLogA, sizeOfB] = readings
  const { geometry } = plan
  const [stakes, range, size] = [plan.spread, plan.range, plan.costSize].map((cost) => cost / geometry.epsilon)
  const logB = geometry.kind === 'separable' ? Math.abs(sizeOfB) : Math.sqrt(sizeOfB)
  const magnitude = Math.sqrt(meanSquareLogA) + logB + Math.min(range, PLAIN_REACH)
  const error = workspace.rounding(magnitude, geometry)
  const tamest = 8 * (size + PLAIN_REACH)
  const rounding = Math.min(workspace.rounding(Math.min(magnitude, tamest), geometry), COARSEST_ROUNDING)
  const largest = magnitude + size + Math.abs(columnTerm)
  // A single row holds all the mass, whatever the rounding.
  const isExact = plan.a.size === 1
  const [off, unseen, excused] = isExact ? [0, 0, 0] : [measured, error, Math.min(measured, rounding)]
  const rowGain = negativeEntropy - meanLogSums
  return {
    rowTerm: meanLogA - negativeEntropy,
    rowGain,
    off,
    unseen,
    excused,
    rounding,
    wildness: magnitude / tamest,
    slack: isExact ? 0 : Math.max(0, rowGain - rounding) + stakes * (off - excused),
    noise: 2 * unseen + stakes * (excused + unseen),
    valueError:
      workspace.rounding(largest, geometry) +
      8 * workspace.precision * (magnitude + Math.abs(columnTerm)) +
      plan.costError / geometry.epsilon,
  }
}

export function* assess(run: Run, couplings: Couplings): Steps<Fit> {
  const { workspace } = run
  const { plans, target } = couplings
  const columnScalar = couplings.fitColumns()
  sumRows(workspace, plans)
  const scalars = plans.map((plan) => readingsOf(workspace, plan, target))
  const [columnTerm, ...values] = yield* run.read([columnScalar, ...scalars.flat()])
  const parts = plans.map((plan, k) =>
    boundsOf(workspace, plan, values.slice(k * scalars[k].length, (k + 1) * scalars[k].length), columnTerm),
  )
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
    slack: total('slack'),
    slacks: parts.map(({ slack }) => slack),
    noise: total('noise'),
    valueError: total('valueError'),
    rounding: worst(({ rounding }) => rounding),
    isWild: !(worst(({ wildness }) => wildness) <= 1),
  }
}
