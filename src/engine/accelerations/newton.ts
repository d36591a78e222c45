import { fromLogs, normalized, scaled, times, type Fields } from '../../fields/algebra.js'
import { costFunction } from '../../geometry/geometry.js'
import { extremes, integrate, sum, sumOver } from '../../measures/vectors.js'
import { downloadAll, downloadMasses, inTurn } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { asBalanced, type Assessed, type Fit } from '../transport/fit.js'
import { farthestMove, thetaOf, type Iteration } from '../transport/plan.js'
import type { Acceleration, Move } from './method.js'
import { newtonStep, type DensePlan } from './newton-step.js'

/** A step factorises a dense matrix with a row for each row of the plans. Larger limits would take seconds a step. */
const MAX_ROWS = 1024
const MAX_ENTRIES = 2 ** 21
/** A step this short is one that Newton's model describes, and is always kept. */
const SAFE_REACH = 0.25
/** Of the marginal error: the mass under which a row is left to Sinkhorn's step. */
const NEGLIGIBLE_SHARE = 1e-3

/** For plans with this many rows in all. */
export const isSmallEnoughForNewton = (rows: number, columns: number): boolean =>
  rows <= MAX_ROWS && rows * columns <= MAX_ENTRIES

/** The sweeps that cost as much as twenty Newton steps, after which those are worth trying. */
export function sweepsBeforeNewton({ plans }: Iteration): number {
  const [rows, { columns }] = [sumOver(plans.length, (k) => plans[k].K.rows), plans[0].K]
  if (!isSmallEnoughForNewton(rows, columns)) return Infinity
  return 40 + (20 * rows * (rows ** 2 / 3 + (rows / 2 + 50) * columns)) / (1e5 + rows * columns)
}

/** Where a step starts, with its plans written out. */
interface Origin {
  readonly a: Fields
  readonly fit: Fit
  /** `levelled` is log a, after Sinkhorn's step on the rows that are too light for Newton's to see. */
  readonly plans: readonly (DensePlan & { readonly levelled: Float64Array })[]
  readonly columns: Float64Array
  readonly negligible: number
}

interface Trial extends Move {
  readonly from: Origin
  readonly moves: readonly Float64Array[]
  /** Those that led to `from`. */
  readonly lastMoves: readonly Float64Array[]
  readonly reaches: readonly Float64Array[]
}

function* originOf(run: Run, iteration: Iteration, sweep: Assessed): Steps<Origin> {
  const [{ a, pulled, beta, fit }, plans] = [sweep, asBalanced(iteration, sweep)]
  const theta = thetaOf(plans)
  const negligible = (NEGLIGIBLE_SHARE * fit.marginalError) / a[0].size
  const dense = yield* inTurn(plans, function* ({ geometry, rows, columns, weight, masses }, k) {
    const rowSums = times(a[k], pulled[k])
    const [logA, logSums, logMasses] = yield* downloadAll(run, [a[k], theta ? normalized(rowSums) : rowSums, masses])
    const [cost, shares] = [costFunction(geometry), Array.from(logA, () => new Float64Array(beta.size))]
    for (let j = 0; j < beta.size; j++) {
      const logs = logA.map((log, i) => log - cost(rows?.[i] ?? i, columns?.[j] ?? j) / geometry.epsilon)
      const top = extremes(logs)[1]
      const terms = logs.map((log) => Math.exp(log - top))
      const total = sum(terms)
      terms.forEach((term, i) => (shares[i][j] = term / total))
    }
    const isLight = (i: number) => Math.max(logMasses[i], logSums[i]) < Math.log(negligible)
    const levelled = logA.map((log, i) => (isLight(i) ? log + (1 - theta) * (logMasses[i] - logSums[i]) : log))
    const own =
      fit.soft &&
      (yield* downloadMasses(run, scaled(normalized(times(sweep.b[k], sweep.pushed[k])), -fit.soft.mismatches[k])))
    return { weight, shares, masses: logMasses.map(Math.exp), levelled, columns: own }
  })
  return { a, fit, plans: dense, columns: yield* downloadMasses(run, beta), negligible }
}

/** A row that keeps its direction may go twice as far, and one that turns back half as far. */
const nextReach = (reach: number, move: number, lastMove: number) =>
  move * lastMove < 0 ? Math.max(SAFE_REACH, reach / 2) : Math.abs(move) > reach / 8 ? 2 * reach : reach

/** Damped Newton steps, for small plans on which first-order steps crawl. */
export function newton(run: Run, iteration: Iteration): Acceleration<Trial> {
  const { plans, marginalExponent = 0 } = iteration
  const theta = thetaOf(plans)
  function trialOf(from: Origin, reaches: readonly Float64Array[], lastMoves: readonly Float64Array[]): Trial {
    const moves = newtonStep(from.plans, from.columns, {
      marginalExponent,
      theta,
      reaches,
      negligible: from.negligible,
    })
    const a = from.plans.map(({ levelled, masses }, k) => {
      const mean = theta ? from.fit.rowTerm : integrate(masses, moves[k]) + integrate(masses, levelled)
      return fromLogs(levelled.map((log, i) => log + moves[k][i] - mean))
    })
    return { a, from, moves, lastMoves, reaches }
  }
  return {
    look: (sweep) => sweep,
    *move(sweep, last) {
      const filled = (value: number) => sweep.a.map(({ size }) => new Float64Array(size).fill(value))
      if (!last) return trialOf(yield* originOf(run, iteration, sweep), filled(1), filled(0))
      const { from, moves, lastMoves, reaches } = last
      const [{ dual, marginalError }, before] = [sweep.fit, from.fit]
      const longest = Math.max(...moves.map((move) => extremes(move.map(Math.abs))[1]))
      const isGain = dual >= before.dual - before.valueError && marginalError <= 2 * before.marginalError
      if (!isGain && longest > 2 * SAFE_REACH) {
        const shorter = reaches.map((own) => own.map((reach) => Math.max(SAFE_REACH, Math.min(reach, longest / 4))))
        return trialOf(from, shorter, lastMoves)
      }
      const next = reaches.map((own, k) =>
        own.map((reach, i) => Math.min(farthestMove(plans[k]), nextReach(reach, moves[k][i], lastMoves[k][i]))),
      )
      return trialOf(yield* originOf(run, iteration, sweep), next, moves)
    },
  }
}
