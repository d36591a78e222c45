// Iterative refinement of plans: residuals in double-double arithmetic, and corrections in float64.
import { sumOver } from '../../measures/vectors.js'
import { newtonStep } from '../accelerations/newton-step.js'
import { isSmallEnoughForNewton } from '../accelerations/newton.js'
import { read } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { add, precise, scale, subtract, type Precise } from './double-double.js'
import { entriesOf, type Logs, type ScaledPlan } from './plans.js'

/** Plans that are solved together, and what their columns sum to. */
export interface PreciseSweep {
  readonly plans: readonly ScaledPlan[]
  readonly logColumns: Logs
}

export interface PreciseIteration {
  readonly weights: readonly Precise[]
  /** If the columns are a barycenter: the power of Π (Kᵀa_k)^w_k that it goes with. Otherwise 0. */
  readonly exponent: number
  sweep(logA: readonly Logs[]): PreciseSweep
}

/** From the float64 solution Newton's method needs two or three steps, and more only where an entry must vanish. */
const MOST_STEPS = 30
/** A step that leaves more than this share of the error is not followed by another. */
const LEAST_GAIN = 0.8

export const marginalErrorOf = ({ plans }: PreciseSweep): number =>
  Math.max(...plans.map(({ marginalError }) => marginalError))

function byNewton({ weights, exponent }: PreciseIteration, { plans, logColumns }: PreciseSweep): Logs[] {
  const columns = [...logColumns.keys()].filter((j) => logColumns[j][0] > -700)
  const dense = plans.map(({ plan: { kernel, rows }, logA, pushed, residuals }, k) => {
    const { masses: shares } = entriesOf(
      kernel,
      logA,
      pushed.map((logSum) => scale(logSum, -1)),
      columns,
    )
    return {
      weight: weights[k][0],
      masses: Float64Array.from(rows.masses, ([mass]) => mass),
      shares: logA.map((_, i) => shares.subarray(i * columns.length, (i + 1) * columns.length)),
      residuals,
    }
  })
  const reaches = dense.map(({ masses }) => masses.map(() => 1))
  const masses = Float64Array.from(columns, (j) => Math.exp(logColumns[j][0]))
  const moves = newtonStep(dense, masses, { freedom: exponent, softness: 0, reaches, negligible: 0 })
  return plans.map(({ logA }, k) => logA.map((logScaling, i) => add(logScaling, precise(moves[k][i]))))
}

/** It is slow to converge, but it removes the part of the residual that is float64's round-off, which is uncorrelated. */
const bySinkhorn = ({ plans }: PreciseSweep): Logs[] =>
  plans.map(({ plan, logA, logRowSums }) => logA.map((x, i) => add(x, subtract(plan.rows.logs[i], logRowSums[i]))))

/** The best sweep on the way from `start` to a marginal error of `goal`. */
export function* refinePlans(
  run: Run,
  iteration: PreciseIteration,
  start: PreciseSweep,
  goal: number,
): Steps<PreciseSweep> {
  const rows = sumOver(start.plans.length, (k) => start.plans[k].logA.length)
  const isSmall = isSmallEnoughForNewton(rows, start.logColumns.length)
  let best = start
  for (let steps = 0; steps < MOST_STEPS && marginalErrorOf(best) > goal && !run.stopped; steps++) {
    const next = iteration.sweep(isSmall ? byNewton(iteration, best) : bySinkhorn(best))
    // A read gives the event loop its turn, so that a signal can fire.
    yield* read(run, [])
    run.countSweep()
    const share = marginalErrorOf(next) / marginalErrorOf(best)
    if (share < 1) best = next
    if (!(share < LEAST_GAIN)) break
  }
  return best
}
