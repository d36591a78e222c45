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

/** Terms up to e^this under the greatest are summed as plain values, and carry a rounding error of that size. */
const PLAIN_REACH = 700
/** Over the root mean square of a measure's log masses. */
const LOG_CELLS = 20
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
    workspace.logMax(b),
    ...(plan.geometry.kind === 'separable' ? [] : [workspace.logMax(a), ...workspace.meanLogProducts(target, b, [b])]),
  ]
}

/** How large the logarithms are that a plan's sums go through, on average over its mass. */
function magnitudeOf(
  { geometry, range }: Coupling,
  [meanSquareLogA, logMaxB, logMaxA, meanSquareLogB]: readonly number[],
) {
  // On a grid, where one more pass would show in the time, coarser bounds do.
  if (geometry.kind === 'separable')
    return Math.sqrt(meanSquareLogA) + Math.abs(logMaxB) + Math.min(range / geometry.epsilon, PLAIN_REACH)
  const shifts = Math.max(logMaxA, 0) + Math.max(logMaxB, 0)
  return Math.sqrt(meanSquareLogA) + Math.sqrt(meanSquareLogB) + Math.min(shifts, PLAIN_REACH)
}

/** One plan's share of a `Fit`. docs/method.md derives it. */
function boundsOf(workspace: Workspace, plan: Coupling, readings: readonly number[], columnTerm: number) {
  const [negativeEntropy, meanLogA, meanLogSums, measured, ...sizes] = readings
  const { geometry } = plan
  const [stakes, size] = [plan.spread / geometry.epsilon, plan.costSize / geometry.epsilon]
  const magnitude = magnitudeOf(plan, sizes)
  const logError = workspace.rounding(magnitude, geometry)
  const error = logError * (1 + logError)
  const tamest = 8 * (size + PLAIN_REACH)
  const rounding = workspace.rounding(Math.min(magnitude, tamest), geometry)
  const largest = magnitude + size + Math.abs(columnTerm)
  // A single row holds all the mass, whatever the rounding. No two measures lie further apart than 2.
  const isExact = plan.a.size === 1
  const [off, unseen, excused] = isExact
    ? [0, 0, 0]
    : [Math.min(measured, 2), error, Math.min(measured, rounding, COARSEST_ROUNDING)]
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
    measuredNoise: stakes * excused,
    noise: stakes * excused + unseen * (2 + stakes / 2 + Math.min(stakes / 2, Math.sqrt(sizes[0]) + LOG_CELLS)),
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
