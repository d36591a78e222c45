import { costFunction } from '../geometry/geometry.js'
import { extremes, integrate, sum, sumOver } from '../measures/vectors.js'
import { farthestMove, type Coupling } from './coupling.js'
import { assess, type Couplings, type Fit } from './fit.js'
import { newtonStep, type DensePlan } from './accelerations/newton-step.js'
import type { Run, Steps } from './run/run.js'
import { Stillness } from './stillness.js'

const MAX_ROWS = 1024
const MAX_ENTRIES = 2 ** 21
/** A step this short is one that Newton's model describes, and is always kept. */
const SAFE_REACH = 0.25
/** Of the marginal error: the mass under which a row is left to Sinkhorn's step. */
const NEGLIGIBLE_SHARE = 1e-3

/** The sweeps that cost as much as twenty Newton steps, after which those are worth trying. */
export function sweepsBeforeNewton({ plans, target }: Couplings): number {
  const rows = sumOver(plans.length, (k) => plans[k].a.size)
  if (rows > MAX_ROWS || rows * target.size > MAX_ENTRIES) return Infinity
  return 40 + (20 * rows * (rows ** 2 / 3 + (rows / 2 + 50) * target.size)) / (1e5 + rows * target.size)
}

interface Start extends DensePlan {
  readonly logA: Float64Array
  /** log a, after Sinkhorn's step on the rows that are too light for Newton's to see. */
  readonly levelled: Float64Array
}

function* startOf(run: Run, plan: Coupling, cost: ReturnType<typeof costFunction>, negligible: number): Steps<Start> {
  const { geometry, rows, columns, weight } = plan
  const [logA, logSums] = [yield* run.download(plan.a), yield* run.download(plan.rowSums)]
  const logMasses = yield* run.download(plan.masses)
  const shares = Array.from(logA, () => new Float64Array(plan.b.size))
  for (let j = 0; j < plan.b.size; j++) {
    const logs = logA.map((log, i) => log - cost(rows.cells?.[i] ?? i, columns?.[j] ?? j) / geometry.epsilon)
    const top = extremes(logs)[1]
    const terms = logs.map((log) => Math.exp(log - top))
    const total = sum(terms)
    terms.forEach((term, i) => (shares[i][j] = term / total))
  }
  const isLight = (i: number) => Math.max(logMasses[i], logSums[i]) < Math.log(negligible)
  const levelled = logA.map((log, i) => (isLight(i) ? log + logMasses[i] - logSums[i] : log))
  return { weight, shares, masses: logMasses.map(Math.exp), logA, levelled }
}

/** A row that keeps its direction may go twice as far, and one that turns back half as far. */
const nextReach = (reach: number, move: number, lastMove: number) =>
  move * lastMove < 0 ? Math.max(SAFE_REACH, reach / 2) : Math.abs(move) > reach / 8 ? 2 * reach : reach

/** `ascend` by damped Newton steps, for small plans on which first-order steps crawl. Each step counts as a sweep. */
export function* ascendByNewton(
  run: Run,
  couplings: Couplings,
  isDone: (fit: Fit, stillness: Stillness) => boolean,
): Steps<Fit> {
  const { plans, target, isFree = false } = couplings
  const costs = plans.map(({ geometry }) => costFunction(geometry))
  const stillness = new Stillness()
  let lastMoves: Float64Array[] = plans.map(({ a }) => new Float64Array(a.size))
  let reaches = lastMoves.map((moves) => moves.map(() => 1))
  for (let fit = yield* assess(run, couplings); ;) {
    const negligible = (NEGLIGIBLE_SHARE * fit.marginalError) / plans[0].a.size
    const starts: Start[] = []
    for (const [k, plan] of plans.entries()) starts.push(yield* startOf(run, plan, costs[k], negligible))
    const columns = (yield* run.download(target)).map(Math.exp)

    for (const before = fit; ;) {
      const moves = newtonStep(starts, columns, { isFree, reaches, negligible })
      starts.forEach(({ levelled, masses }, k) => {
        const mean = integrate(masses, moves[k]) + integrate(masses, levelled)
        run.assign(
          plans[k].a,
          levelled.map((log, i) => log + moves[k][i] - mean),
        )
      })
      fit = yield* assess(run, couplings)
      run.countSweep()
      if (isDone(fit, stillness) || stillness.isAtRest(fit)) return fit
      const longest = Math.max(...moves.map((move) => extremes(move.map(Math.abs))[1]))
      const isGain = fit.dual >= before.dual - before.valueError && fit.marginalError <= 2 * before.marginalError
      if (run.stopped) {
        if (!isGain) starts.forEach(({ logA }, k) => run.assign(plans[k].a, logA))
        return isGain ? fit : yield* assess(run, couplings)
      }
      if (isGain || longest <= 2 * SAFE_REACH) {
        reaches = reaches.map((own, k) =>
          own.map((reach, i) => Math.min(farthestMove(plans[k]), nextReach(reach, moves[k][i], lastMoves[k][i]))),
        )
        lastMoves = moves
        break
      }
      reaches = reaches.map((own) => own.map((reach) => Math.max(SAFE_REACH, Math.min(reach, longest / 4))))
    }
  }
}
