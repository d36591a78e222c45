// Iterative refinement of plans: residuals in double-double arithmetic, and corrections in float64.
import { extremes, sumOver } from '../../measures/vectors.js'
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

/**
 * From the float64 solution Newton's method needs two or three steps, and a few more for each group of cells that has to
 * be joined to the rest. All steps together may go through this many entries of the plans, within these limits.
 */
const ENTRIES_FOR_STEPS = 2 ** 14
const [LEAST_STEPS, MOST_STEPS] = [10, 300]
/**
 * A step counts as progress only if it leaves at most this share of the least error so far. A share nearer to 1 follows
 * slow convergence for longer, and notices stagnation later.
 */
const LEAST_GAIN = 0.8
/** Newton's steps are damped while a weak link carries the wrong mass, so a few in a row may fail to gain. */
const NEWTON_PATIENCE = 6

const marginalErrorOf = ({ plans }: PreciseSweep): number =>
  Math.max(...plans.map(({ marginalError }) => marginalError))

/** A change of each log a. */
type Moves = readonly Float64Array[]

const moved = ({ plans }: PreciseSweep, moves: Moves, length: number): Logs[] =>
  plans.map(({ logA }, k) => logA.map((x, i) => add(x, scale(precise(moves[k][i]), length))))

function newtonMoves({ weights, exponent }: PreciseIteration, { plans, logColumns }: PreciseSweep): Moves {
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
  return newtonStep(dense, masses, { marginalExponent: exponent, theta: 0, reaches, negligible: 0 })
}

/**
 * A smaller imbalance between groups of cells is the round-off of the masses. Moving it makes the scalings as large as the
 * cost that it pays, and the checker's bound that much wider, so that is only done for a tolerance that was asked for.
 */
const LEAST_IMBALANCE_BY_DEFAULT = 1e-15
/** Past this, a scaling that is rounded to float64 would be of no use in a proof. */
const LONGEST_MOVE = 1e12

interface Step extends PreciseSweep {
  /** Whether it has joined two groups of cells, which is progress even if the marginal error has grown. */
  readonly hasJoined?: boolean
}

/**
 * Newton's step. Where a sliver of mass has to cross between groups of cells that no entry joins yet, the dual objective
 * is linear for a long way, and the step is extended to where its slope turns. There is no step if it never does.
 */
function byNewton(iteration: PreciseIteration, from: PreciseSweep, leastImbalance: number): Step | undefined {
  const moves = newtonMoves(iteration, from)
  const at = (length: number) => iteration.sweep(moved(from, moves, length))
  const slopeOf = ({ plans }: PreciseSweep) =>
    sumOver(
      plans.length,
      (k) => iteration.weights[k][0] * sumOver(moves[k].length, (i) => moves[k][i] * plans[k].residuals[i]),
    )
  const [plain, slope] = [at(1), slopeOf(from)]
  if (!(marginalErrorOf(from) > leastImbalance && slope > 0 && slopeOf(plain) > 0.9 * slope)) return plain
  const size = Math.max(...moves.map((move) => extremes(move.map(Math.abs))[1]))
  let [short, long] = [1, 4]
  while (slopeOf(at(long)) > 0) {
    if (long * size > LONGEST_MOVE) return undefined
    ;[short, long] = [long, 4 * long]
  }
  while ((long - short) * size > 0.25 && long - short > 1e-15 * long) {
    const middle = (short + long) / 2
    if (slopeOf(at(middle)) > 0) short = middle
    else long = middle
  }
  return { ...at(short), hasJoined: (short - 1) * size > 10 }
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
  const mostSteps = Math.max(LEAST_STEPS, Math.min(MOST_STEPS, ENTRIES_FOR_STEPS / (rows * start.logColumns.length)))
  const leastImbalance = run.terms.defaultTolerance === undefined ? 0 : LEAST_IMBALANCE_BY_DEFAULT
  let [best, latest] = [start, start]
  for (let [steps, idle] = [0, 0]; steps < mostSteps && idle < (isSmall ? NEWTON_PATIENCE : 1); steps++) {
    if (!(marginalErrorOf(best) > goal) || run.isCancelled()) break
    const next: Step | undefined = isSmall
      ? byNewton(iteration, latest, leastImbalance)
      : iteration.sweep(bySinkhorn(latest))
    if (!next) break
    latest = next
    // A read gives the event loop its turn, so that a signal can fire.
    yield* read(run, [])

    const share = marginalErrorOf(latest) / marginalErrorOf(best)
    if (share < 1) best = latest
    idle = share < LEAST_GAIN || next.hasJoined ? 0 : idle + 1
  }
  return best
}
