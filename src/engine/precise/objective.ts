// Both bounds on a barycenter's objective in double-double arithmetic. They are in units of ε, and leave out the terms
// that cancel in a gap. docs/method.md derives them.
import { exactDefinitenessError } from '../../geometry/debiasable.js'
import { withGivenCosts } from '../../geometry/geometry.js'
import { costBounds } from '../../geometry/range.js'
import type { Numbers, Vector } from '../../measures/checks.js'
import { extremes, sumOver } from '../../measures/vectors.js'
import { REPAIR_PASSES } from '../barycenter/bounds.js'
import type { Problem } from '../barycenter/problem.js'
import { objectiveOf } from '../objectives/objectives.js'
import {
  add,
  divide,
  exp,
  greater,
  log,
  LOG_ZERO,
  logSumExp,
  multiply,
  ONE,
  precise,
  scale,
  subtract,
  total,
  ZERO,
  type Precise,
} from './double-double.js'
import { logApply, preciseKernel, roughError, type PreciseKernel } from './kernel.js'
import {
  largestOf,
  meanOf,
  preciseMeasure,
  precisePlan,
  roundOffOf,
  rowTermOf,
  scaledPlan,
  type Logs,
  type PrecisePlan,
} from './plans.js'
import { conditionalSlackOf, infeasibilityOf } from './infeasibility.js'

export interface PreciseProblem {
  readonly plans: readonly PrecisePlan[]
  readonly weights: readonly Precise[]
  /** The weight λ of KL(α | U). IBP is `product` with a weight of 1. */
  readonly entropy: number
  /** For `debiased`: K on the barycenter's support, and what Cauchy–Schwarz in it may lose. */
  readonly debiasing?: { readonly kernel: PreciseKernel; readonly error: number }
}

/** `weights` are the caller's own, since dividing them by their sum in float64 rounds them. */
export function preciseProblem(problem: Problem, weights?: Numbers): PreciseProblem {
  const [{ inputs, damping, geometry }, { entropyWeight, isDebiased }] = [problem, objectiveOf(problem)]
  return {
    plans: inputs.map((input) => precisePlan(input.geometry, input.masses)),
    weights: preciseMeasure(inputs.map(({ index }) => weights?.[index] ?? 1)).masses,
    entropy: entropyWeight + damping,
    ...(isDebiased && {
      debiasing: {
        kernel: preciseKernel(geometry),
        error: exactDefinitenessError(geometry, problem.definitenessError),
      },
    }),
  }
}

/** The rows' scalings, with log Kᵀa_k for each input. */
export interface RowScalings {
  readonly logA: readonly Logs[]
  readonly pushed: readonly Logs[]
}

/** log P = Σ w_k log Kᵀa_k */
export const logPooled = ({ weights }: PreciseProblem, { pushed }: RowScalings): Logs =>
  pushed[0].map((_, j) => total(weights.map((weight, k) => multiply(weight, pushed[k][j]))))

/** A scaling on the barycenter's support, with log K of it. */
export interface OwnScaling {
  readonly logs: Logs
  readonly smoothed: Logs
  /** ½ log⟨x, K x⟩ */
  readonly logNorm: Precise
}

/** No cell is given a scaling of less than e^this times the greatest, so that no logarithm that matters is huge. */
const LOG_TRACE = -1000

export function ownScaling(kernel: PreciseKernel, given: Logs): OwnScaling {
  const halfCosts = given.map((_, j) => kernel.rough(j, j) / 2)
  const [, top] = extremes(given.map(([x], j) => x - halfCosts[j]))
  const logs = given.map((x, j) => greater(x, precise(top + halfCosts[j] + LOG_TRACE)))
  const smoothed = logApply(kernel, logs)
  return { logs, smoothed, logNorm: scale(logSumExp(logs.map((x, j) => add(x, smoothed[j]))), 0.5) }
}

/** log max(x − y, 0) */
const logExcess = (x: Precise, y: Precise): Precise =>
  subtract(y, x)[0] < 0 ? add(x, log(greater(subtract(ONE, exp(subtract(y, x))), ZERO))) : LOG_ZERO

/** d, scaled so that K d is P on average, and then raised until K d covers P. The passes are those of the float64 bound. */
export function covering(kernel: PreciseKernel, logP: Logs, d: OwnScaling): OwnScaling {
  const factor = subtract(logSumExp(d.logs.map((x, j) => add(x, logP[j]))), scale(d.logNorm, 2))
  let [logs, smoothed]: Logs[] = [d.logs, d.smoothed].map((each) => each.map((x) => add(x, factor)))
  for (let pass = 0; pass < REPAIR_PASSES; pass++) {
    const shortfall = logP.map((x, j) => logExcess(x, smoothed[j]))
    const spread = logApply(kernel, shortfall)
    logs = logs.map((x, j) =>
      shortfall[j][0] > -Infinity ? logSumExp([x, subtract(scale(shortfall[j], 2), spread[j])]) : x,
    )
    smoothed = logApply(kernel, logs)
  }
  return ownScaling(
    kernel,
    logs.map((x, j) => logSumExp([x, add(logExcess(logP[j], smoothed[j]), kernel.at(j, j))])),
  )
}

/** λ log Σ x^(1/λ), which is log max x if λ is 0. */
function softMaximum(logs: Logs, temperature: number): Precise {
  const top = logs.reduce(greater, LOG_ZERO)
  if (temperature === 0) return top
  return add(top, scale(logSumExp(logs.map((x) => divide(subtract(x, top), precise(temperature)))), temperature))
}

const ownRoundOff = (kernel: PreciseKernel, { logs, smoothed }: OwnScaling) =>
  2 * (roundOffOf(kernel, largestOf(logs) + largestOf(smoothed)) + kernel.costError)

/** A number under F at every measure, by weak duality. `e` is for `debiased`. */
export function leastObjective(problem: PreciseProblem, rows: RowScalings, e?: OwnScaling): Precise {
  const { plans, weights, entropy, debiasing } = problem
  const logP = logPooled(problem, rows)
  const ratios = e ? logP.map((x, j) => subtract(x, e.smoothed[j])) : logP
  const columnTerm = add(softMaximum(ratios, entropy), e?.logNorm ?? ZERO)
  // The round-off in log P is in proportion to it, and it is only large in cells that add nothing to the column term.
  const size = Math.abs(columnTerm[0]) + 1000 * entropy
  const errors = plans.map(({ kernel }, k) => roundOffOf(kernel, 3 * largestOf(rows.logA[k]) + size) + kernel.costError)
  const error =
    sumOver(plans.length, (k) => weights[k][0] * errors[k]) +
    (e && debiasing ? debiasing.error + ownRoundOff(debiasing.kernel, e) : 0)
  const rowTerm = total(plans.map((plan, k) => multiply(weights[k], rowTermOf(plan, rows.logA[k]))))
  return subtract(subtract(rowTerm, columnTerm), precise(error))
}

export interface UpperBound {
  /** F at the measure is at most this. */
  readonly value: Precise
  /** The part of that which is the cost of making the plans feasible. */
  readonly infeasibility: number
  /** The greatest L1 error in the rows of a scaled plan, and in the marginals of a plan that was corrected from one. */
  readonly marginalError: number
  readonly uncorrected: number
  /** The bound for inputs that are changed as little as it takes for a plan from each to avoid the forbidden moves. */
  conditional(): { readonly value: Precise; readonly massChange: number }
}

/** F at these masses from above, by a feasible plan from each input. `d` is for `debiased`. */
export function objectiveAt(problem: PreciseProblem, masses: Vector, rows: RowScalings, d?: OwnScaling): UpperBound {
  const { plans, weights, entropy, debiasing } = problem
  const alpha = preciseMeasure(masses)
  const negativeEntropy = meanOf(alpha, (j) => alpha.logs[j])
  // By weak duality again, OT^⊗(α, α) is at least 2 ⟨α, log(d / α)⟩ − log⟨d, K d⟩.
  const ownTerm =
    d && debiasing
      ? total([
          d.logNorm,
          negativeEntropy,
          scale(
            meanOf(alpha, (j) => d.logs[j]),
            -1,
          ),
          precise(ownRoundOff(debiasing.kernel, d)),
        ])
      : ZERO
  const rest = total([ownTerm, scale(negativeEntropy, entropy), precise(entropy * roundOffOf(plans[0].kernel, 0))])

  const parts = plans.map((plan, k) => {
    const scaled = scaledPlan(plan, rows.logA[k], rows.pushed[k], alpha.logs)
    const dual = subtract(
      rowTermOf(plan, scaled.logA),
      meanOf(alpha, (j) => scaled.pushed[j]),
    )
    const withInfeasibility = (infeasibility: number) =>
      add(dual, precise(infeasibility + 2 * scaled.roundOff + plan.kernel.costError))
    const { infeasibility, uncorrected } = infeasibilityOf(scaled, masses)
    // The plan α_k ⊗ α is feasible too. It serves for an input that is too light for its plan to have been solved.
    const [, greatest] = costBounds(withGivenCosts(plan.geometry)).map((cost) => cost / plan.geometry.epsilon)
    const byProduct = greatest + roughError(Math.abs(greatest)) + plan.kernel.costError
    const value =
      withInfeasibility(infeasibility)[0] < byProduct && infeasibility < Infinity
        ? withInfeasibility(infeasibility)
        : precise(byProduct)
    return { scaled, value, infeasibility, uncorrected, withInfeasibility }
  })
  const sumOf = (values: readonly Precise[]) => total([rest, ...values.map((value, k) => multiply(weights[k], value))])
  return {
    value: sumOf(parts.map(({ value }) => value)),
    infeasibility: sumOver(parts.length, (k) => weights[k][0] * parts[k].infeasibility),
    marginalError: Math.max(...parts.map(({ scaled }) => scaled.marginalError)),
    uncorrected: Math.max(...parts.map(({ uncorrected }) => uncorrected)),
    conditional() {
      const nearby = parts.map(({ scaled }) => conditionalSlackOf(scaled, masses))
      return {
        value: sumOf(
          parts.map(({ value, withInfeasibility }, k) =>
            nearby[k] ? withInfeasibility(nearby[k].infeasibility) : value,
          ),
        ),
        massChange: Math.max(...nearby.map((each) => each?.massChange ?? 0)),
      }
    },
  }
}
