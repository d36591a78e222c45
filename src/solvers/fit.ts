import type { Scalar } from '../executors/workspace.js'
import { extremes, sumOver } from '../measures/vectors.js'
import { sumRows, type Coupling } from './coupling.js'
import type { Run, Steps } from './run.js'

/** How far plans with exact columns are from having exact rows too. Objectives are in units of ε. */
export interface Fit {
  /** Σ w ⟨α_k, log(a_k / α_k)⟩ */
  readonly rowTerm: number
  /** `rowTerm` less the column term: the dual objective, which fitting the rows never lowers. */
  readonly dual: number
  /** Σ w KL(α_k | row sums): what fitting the rows would add to `rowTerm`. */
  readonly rowGain: number
  /** The greatest L1 error of a plan's rows. */
  readonly marginalError: number
  /** The most that those errors can hide of the objective: Σ w · (error − rounding) · (max C − min C) / ε. */
  readonly hidden: number
  /** The most by which the plans' objective can lie above the dual one: `rowGain` + `hidden`, or a tighter bound. */
  readonly slack: number
  /** Each plan's own, before it is weighed. */
  readonly slacks: readonly number[]
  /** The relative rounding error of a row sum, which is the absolute one of the logarithms behind it. */
  readonly rounding: number
}

/** Plans that are solved together. */
export interface Couplings {
  readonly plans: readonly Coupling[]
  /** Makes the plans' columns exact for the current `a`. Gives the column term of the dual objective. */
  fitColumns(): Scalar
}

export function* assess(run: Run, couplings: Couplings): Steps<Fit> {
  const { workspace } = run
  const { plans } = couplings
  const columnScalar = couplings.fitColumns()
  sumRows(workspace, plans)
  const scalars = plans.map((plan) => {
    const { masses, a, b, rowSums } = plan
    const means = [plan.negativeEntropy, workspace.meanLog(masses, a), workspace.meanLog(masses, rowSums)]
    return [
      ...means,
      workspace.distance(masses, rowSums),
      ...workspace.meanLogProducts(masses, a, [a]),
      workspace.logMax(b),
    ]
  })
  const [columnTerm, ...values] = yield* run.read([columnScalar, ...scalars.flat()])
  const readings = plans.map(({ range, geometry }, k) => {
    const [negativeEntropy, meanLogA, meanLogSums, error, meanSquareLogA, logMaxB] = values.slice(
      k * scalars[k].length,
      (k + 1) * scalars[k].length,
    )
    return {
      rowTerm: meanLogA - negativeEntropy,
      rowGain: negativeEntropy - meanLogSums,
      error,
      stakes: range / geometry.epsilon,
      magnitude: Math.sqrt(meanSquareLogA) + Math.abs(logMaxB),
    }
  })
  const total = (term: (k: number) => number) => sumOver(plans.length, (k) => plans[k].weight * term(k))
  const rounding = workspace.rounding(extremes(readings.map(({ magnitude }) => magnitude))[1])
  const rowTerm = total((k) => readings[k].rowTerm)
  const hiddens = readings.map(({ stakes, error }) => stakes * Math.max(0, error - rounding))
  const slacks = readings.map(({ rowGain }, k) => rowGain + hiddens[k])
  return {
    rowTerm,
    dual: rowTerm - columnTerm,
    rowGain: total((k) => readings[k].rowGain),
    marginalError: readings.reduce((worst, { error }) => Math.max(worst, error), 0),
    hidden: total((k) => hiddens[k]),
    slack: total((k) => slacks[k]),
    slacks,
    rounding,
  }
}
