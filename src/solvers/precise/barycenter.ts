// The last steps of a barycenter, and its gap, where float64 cannot prove enough.
import type { Numbers, Vector } from '../../measures/checks.js'
import { sameNumbers, sumOver } from '../../measures/vectors.js'
import { nesterov } from '../accelerations/momentum.js'
import type { Problem } from '../barycenter/problem.js'
import type { Run, Steps } from '../run/run.js'
import { add, divide, logSumExp, ONE, precise, scale, subtract, ZERO, type Precise } from './double-double.js'
import { refinePlans, type PreciseIteration } from './newton.js'
import {
  covering,
  leastObjective,
  logPooled,
  objectiveAt,
  ownScaling,
  preciseProblem,
  type OwnScaling,
  type PreciseProblem,
  type RowScalings,
} from './objective.js'
import { largestOf, pushedBy, scaledPlan, type Logs } from './plans.js'
import { roundedByGroups, roundedToNearest } from './rounding.js'

/** A barycenter and the logarithms that bound its gap, on the host. Each a_k is on its input's occupied cells. */
export interface BarycenterWitness {
  readonly masses: Float64Array
  readonly logA: readonly Float64Array[]
  readonly logD: Float64Array
  /** The a_k and, for `debiased`, the e of the lower bound. */
  readonly dualLogA: readonly Float64Array[]
  readonly logE?: Float64Array
}

export interface RefinedBarycenter extends BarycenterWitness {
  /** In units of ε, as is `lowerBound`, which leaves out the terms that cancel in a gap. */
  readonly gap: number
  readonly lowerBound: number
  readonly marginalError: number
  /** If `gap` is for inputs within this of the given ones in L1, because no plans from those avoid the forbidden moves. */
  readonly massChange?: number
}

interface Lower {
  readonly value: Precise
  readonly logA: readonly Logs[]
  readonly e?: OwnScaling
}

interface Iterate {
  readonly masses: Float64Array
  readonly rows: RowScalings
  readonly logD: Logs
}

/** The terms that all steps of d together may take in one product with K each. It allows some seconds. */
const TERMS_FOR_D = 2 ** 21
/** The refinement ends once this many steps of d, or half of all steps, have not cut the gap by a twentieth. */
const PATIENCE = 150
/** Up to this many cells, a barycenter is also rounded group by group, which writes its plans out. */
const MOST_GROUPED_CELLS = 256
/** Rounding a barycenter to float64 leaves a residual of about 1e-17, so its plans need not be solved much better. */
const MARGINAL_GOAL = 1e-20

const widened = (logs: Vector): Logs => Array.from(logs, precise)
const rounded = (logs: Logs): Float64Array => Float64Array.from(logs, ([high]) => high)

const rowScalings = ({ plans }: PreciseProblem, logA: readonly Logs[]): RowScalings => ({
  logA,
  pushed: plans.map((plan, k) => pushedBy(plan, logA[k])),
})

/** Sinkhorn's algorithm while d is held: the columns of every plan are (d ⊙ P)^(1/(1+λ)), at mass 1. */
function atFixedD(problem: PreciseProblem, damping: number, logD: Logs) {
  function sweepFrom(rows: RowScalings) {
    const logs = logPooled(problem, rows).map((x, j) => divide(add(x, logD[j]), add(ONE, precise(damping))))
    const logMass = logSumExp(logs)
    const logColumns = logs.map((x) => subtract(x, logMass))
    return {
      plans: problem.plans.map((plan, k) => scaledPlan(plan, rows.logA[k], rows.pushed[k], logColumns)),
      logColumns,
    }
  }
  const sweep: PreciseIteration['sweep'] = (logA) => sweepFrom(rowScalings(problem, logA))
  return { weights: problem.weights, exponent: 1 / (1 + damping), sweep, sweepFrom }
}

/** Nesterov's momentum in log d. `logD` is where the next step starts, and `plain` where the last one ended. */
interface Momentum {
  readonly logD: Logs
  readonly plain: Logs
  readonly age: number
}

const atRest = (logD: Logs): Momentum => ({ logD, plain: logD, age: 0 })

/** It restarts when the step from `logD` to `next` turns against the last move. */
function advanced({ logD, plain, age }: Momentum, next: Logs, masses: Vector): Momentum {
  const moves = next.map((x, j) => (Number.isFinite(x[0] - plain[j][0]) ? subtract(x, plain[j])[0] : 0))
  const agreement = sumOver(next.length, (j) => masses[j] && masses[j] * moves[j] * subtract(next[j], logD[j])[0])
  if (!(agreement >= 0)) return atRest(next)
  return { logD: next.map((x, j) => add(x, precise(nesterov(age) * Math.min(moves[j], 1)))), plain: next, age: age + 1 }
}

const better = (x: Lower, y: Lower) => (subtract(y.value, x.value)[0] > 0 || !(x.value[0] > -Infinity) ? y : x)

/** The best lower bound from these a_k, over the choices of e that d gives. */
function lowerBoundFrom(problem: PreciseProblem, rows: RowScalings, d?: OwnScaling): Lower {
  const { debiasing, entropy } = problem
  const choices = d && debiasing && !entropy ? [d, covering(debiasing.kernel, logPooled(problem, rows), d)] : [d]
  return choices.map((e): Lower => ({ value: leastObjective(problem, rows, e), logA: rows.logA, e })).reduce(better)
}

/** A gap that meets the tolerance with nothing assumed comes first, and otherwise the smaller one. */
function isBetter(x: RefinedBarycenter, y: RefinedBarycenter, tolerance: number): boolean {
  const [isProved, isOtherProved] = [x, y].map(({ gap, massChange }) => gap <= tolerance && !massChange)
  return isProved === isOtherProved ? x.gap < y.gap : isProved
}

function judged(problem: PreciseProblem, tolerance: number, iterate: Iterate, d: OwnScaling | undefined, lower: Lower) {
  const { masses, rows, logD } = iterate
  const upper = objectiveAt(problem, masses, rows, d)
  const gapTo = (value: Precise) => Math.max(0, subtract(value, lower.value)[0]) * (1 + 4 * Number.EPSILON)
  const paid = gapTo(upper.value) < Infinity ? gapTo(upper.value) : Infinity
  const { value, massChange } = paid <= tolerance ? { value: ZERO, massChange: 0 } : upper.conditional()
  // The two bounds have the row terms of different scalings, which a change of the inputs moves differently.
  const differences = rows.logA.map((logs, k) => largestOf(logs.map((x, i) => subtract(x, lower.logA[k][i]))))
  const ofRowTerms = 2 * massChange * Math.max(...differences)
  const conditional = massChange > 0 ? gapTo(value) + ofRowTerms : Infinity
  const result: RefinedBarycenter = {
    masses,
    logA: rows.logA.map(rounded),
    logD: rounded(logD),
    dualLogA: lower.logA.map(rounded),
    logE: lower.e && rounded(lower.e.logs),
    ...(conditional < paid / 2 ? { gap: conditional, massChange } : { gap: paid }),
    lowerBound: lower.value[0] - Number.EPSILON * Math.abs(lower.value[0]),
    marginalError: upper.marginalError,
  }
  // No step of d can help once the gap is mostly the cost of rounding the barycenter to float64.
  const isRounded = !result.massChange && !(upper.slack < Math.max(tolerance, result.gap / 2))
  return { result, isRounded, uncorrected: upper.uncorrected }
}

/**
 * Bounds the gap of a float64 solution, and with `mayStep` refines it for as long as that helps to meet the run's
 * tolerance. With `isFixed` only the scalings are refined, and the barycenter stays as it is.
 */
export function* refinedBarycenter(
  run: Run,
  given: Problem,
  weights: Numbers | undefined,
  start: BarycenterWitness,
  { mayStep, isFixed }: { readonly mayStep: boolean; readonly isFixed: boolean },
): Steps<RefinedBarycenter> {
  const [problem, { method, damping }, { tolerance }] = [preciseProblem(given, weights), given, run]
  const own = (logs: Logs) => problem.debiasing && ownScaling(problem.debiasing.kernel, logs)
  function assessed(iterate: Iterate, d: OwnScaling | undefined, lower: Lower) {
    return { iterate, d, lower, ...judged(problem, tolerance, iterate, d, lower) }
  }
  type Assessed = ReturnType<typeof assessed>

  /** The paper's rules for d, for `debiased` and for `product`. */
  function nextD({ d }: Assessed, logAlpha: Logs): Logs {
    return d ? d.logs.map((x, j) => scale(subtract(add(x, logAlpha[j]), d.smoothed[j]), 0.5)) : logAlpha
  }

  const rows = rowScalings(problem, start.logA.map(widened))
  const isOwnDual = start.logA.every((logs, k) => sameNumbers(logs, start.dualLogA[k]))
  const dual = isOwnDual ? rows : rowScalings(problem, start.dualLogA.map(widened))
  const e = own(widened(start.logE ?? start.logD))
  const known = { value: leastObjective(problem, dual, e), logA: dual.logA, e }
  const logD = widened(start.logD)
  const first = assessed({ masses: start.masses, rows, logD }, own(logD), known)
  const cells = start.masses.length
  const terms = sumOver(problem.plans.length, (k) => problem.plans[k].kernel.rows * cells)
  const mostSteps = !mayStep ? 0 : method === 'ibp' ? 1 : TERMS_FOR_D / terms
  let [best, latest, momentum] = [first, first, atRest(logD)]
  let [inFloat64, mayGroup] = [isFixed ? () => start.masses : roundedToNearest, !isFixed && cells <= MOST_GROUPED_CELLS]
  for (let [steps, idle] = [0, 0]; steps < mostSteps && idle < Math.max(PATIENCE, steps / 2); steps++) {
    // A conditional gap is worth a step, since rounding by groups may make the condition unnecessary.
    const isDone = best.result.gap <= tolerance && !(mayGroup && best.result.massChange)
    if (isDone || (steps > 0 && latest.isRounded) || run.isCancelled()) break
    const { logD } = momentum
    const iteration = atFixedD(problem, damping, logD)
    const sweep = yield* refinePlans(run, iteration, iteration.sweepFrom(latest.iterate.rows), MARGINAL_GOAL)
    const rows = { logA: sweep.plans.map(({ logA }) => logA), pushed: sweep.plans.map(({ pushed }) => pushed) }
    const d = own(logD)
    const lower = better(latest.lower, lowerBoundFrom(problem, rows, d))
    latest = assessed({ masses: inFloat64(sweep), rows, logD }, d, lower)
    if (mayGroup && (latest.isRounded || latest.result.massChange)) {
      const grouped = assessed({ masses: roundedByGroups(sweep), rows, logD }, d, lower)
      if (isBetter(grouped.result, latest.result, tolerance)) [latest, inFloat64] = [grouped, roundedByGroups]
      mayGroup = false
    }
    idle = latest.result.gap < 0.95 * best.result.gap ? 0 : idle + 1
    if (isBetter(latest.result, best.result, tolerance)) best = latest
    momentum = advanced(momentum, nextD(latest, sweep.logColumns), latest.iterate.masses)
  }
  // The plans behind the gap are the corrected ones. Those they were made from say more of the solve, if they are good.
  const { result, uncorrected } = best
  const isCorrected = result.marginalError > tolerance && result.gap < Infinity && mayStep
  return isCorrected
    ? { ...result, marginalError: Math.min(result.marginalError, uncorrected + (result.massChange ?? 0)) }
    : result
}
