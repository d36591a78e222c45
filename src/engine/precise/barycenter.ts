// The last steps of a barycenter, where float64 cannot prove enough.
import type { Numbers, Vector } from '../../measures/checks.js'
import { sameNumbers, sumOver } from '../../measures/vectors.js'
import { nesterov } from '../accelerations/momentum.js'
import type { Problem } from '../barycenter/problem.js'
import { objectiveOf } from '../objectives/objectives.js'
import type { Run, Steps } from '../run/run.js'
import { add, divide, logSumExp, ONE, precise, scale, subtract } from './double-double.js'
import {
  better,
  isBetter,
  judged,
  lowerBoundFrom,
  type BarycenterWitness,
  type Iterate,
  type Lower,
  type RefinedBarycenter,
} from './gap.js'
import { refinePlans, type PreciseIteration } from './newton.js'
import {
  leastObjective,
  logPooled,
  ownScaling,
  preciseProblem,
  type OwnScaling,
  type PreciseProblem,
  type RowScalings,
} from './objective.js'
import { pushedBy, scaledPlan, type Logs } from './plans.js'
import { roundedByGroups, roundedToNearest } from './rounding.js'

/** The steps of d end after some seconds: after this many, or once their products with K have had this many terms. */
const [MOST_STEPS_OF_D, TERMS_FOR_D] = [3000, 2 ** 21]
/**
 * The refinement ends once this many steps of d, or half of all steps, have not cut the gap by a twentieth. Waiting
 * longer rescues more slow solves, and delays every failure.
 */
const PATIENCE = 150
/**
 * Up to this many cells, a barycenter is also rounded group by group. That can give a smaller gap, but it writes the
 * plans out, which takes quadratic time and memory.
 */
const MOST_GROUPED_CELLS = 256
/** Rounding a barycenter to float64 leaves a residual of about 1e-17, so its plans need not be solved much better. */
const MARGINAL_GOAL = 1e-20

const widened = (logs: Vector): Logs => Array.from(logs, precise)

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
  const [problem, { damping }, { tolerance }] = [preciseProblem(given, weights), given, run]
  const own = (logs: Logs) => problem.debiasing && ownScaling(problem.debiasing.kernel, logs)
  function assessed(iterate: Iterate, d: OwnScaling | undefined, lower: Lower) {
    return { iterate, lower, ...judged(problem, tolerance, iterate, d, lower) }
  }

  /** The paper's rules for d, for `debiased` and for `product`. */
  function nextD(d: OwnScaling | undefined, logAlpha: Logs): Logs {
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
  const mostSteps = !mayStep ? 0 : !objectiveOf(given).movesD ? 1 : Math.min(MOST_STEPS_OF_D, TERMS_FOR_D / terms)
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
    momentum = advanced(momentum, nextD(d, sweep.logColumns), latest.iterate.masses)
  }
  // The plans behind the gap are the corrected ones. Those they were made from say more of the solve, if they are good.
  const { result, uncorrected } = best
  const isCorrected = result.marginalError > tolerance && result.gap < Infinity && mayStep
  return isCorrected
    ? { ...result, marginalError: Math.min(result.marginalError, uncorrected + (result.massChange ?? 0)) }
    : result
}
