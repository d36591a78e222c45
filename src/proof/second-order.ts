// An upper bound on a transport value from a feasible plan. It is of second order in the marginal residual, and a cost
// that the plan does not use has no effect on it.
import { entryOf, type Cost } from './cost.js'
import * as near from './elementary.js'
import { feasibleChanges } from './feasible.js'
import { exactly, exp, magnitude, minus, over, plus, sum, times, type Interval } from './interval.js'
import type { Measure } from './measure.js'

/** An entry of the plan under e^this is left out. */
const LOG_NEGLIGIBLE = -84
/** Covers the divergence of an entry that is left out, or the part of it that comes from rounding the entry down. */
const PER_ENTRY = 1e-35
/**
 * An entry whose logarithm is less certain than this is left out too, at the price of its whole mass. The charge for a
 * kept entry, 3 · mass · width², holds only for a small width.
 */
const WIDEST = 0.1

/** x log(x/π) − x + π is at most (x − π)²/π, and also at most x log(x/π) + π. */
function divergenceOf(changed: { value: Interval; log: Interval }, logEntry: Interval): Interval {
  const entry = exp([logEntry[0], Math.min(logEntry[1], 0)])
  const difference = magnitude(minus(changed.value, entry))
  const [, quadratic] = over(times(difference, difference), entry)
  const logRatio = changed.value[1] > 0 ? Math.max(0, minus(changed.log, logEntry)[1]) : 0
  const [, logarithmic] = plus(times(exactly(changed.value[1]), exactly(logRatio)), entry)
  return exactly(quadratic < logarithmic ? quadratic : logarithmic)
}

/**
 * KL(π̂ | π) from above, for π = diag(a) K diag(b) of mass 1 and a plan π̂ with exactly the marginals α and β. It is
 * `Infinity` if there is no such plan.
 */
export function secondOrderSlack(
  cost: Cost,
  alpha: Measure,
  beta: Measure,
  logA: readonly number[],
  logB: readonly Interval[],
): number {
  const [rows, columns] = [alpha.cells, beta.cells]
  const pairs = rows.length * columns.length
  const isFinite = rows.every((i) => logA[i] > -Infinity) && columns.every((j) => logB[j].every(Number.isFinite))
  if (!isFinite) return Infinity
  function logEntryOf(entry: number): Interval {
    const [i, j] = [rows[Math.floor(entry / columns.length)], columns[entry % columns.length]]
    return minus(plus(exactly(logA[i]), logB[j]), entryOf(cost, i, j))
  }

  const [masses, prices] = [new Float64Array(pairs), new Float64Array(pairs)]
  let unchanged = 0
  for (let entry = 0; entry < pairs; entry++) {
    const [low, high] = logEntryOf(entry)
    prices[entry] = -low
    unchanged += PER_ENTRY
    if (high < LOG_NEGLIGIBLE) continue
    const [mass, width] = [near.exp(Math.min(high, 0)), high - low + 2 * near.EXP_ERROR]
    if (width <= WIDEST) masses[entry] = mass
    unchanged += width <= WIDEST ? 3 * mass * width * width : mass
  }
  const changes = feasibleChanges(alpha, beta, masses, prices)
  if (!changes) return Infinity
  const terms = Array.from(changes, ([entry, changed]) => divergenceOf(changed, logEntryOf(entry)))
  // The factor covers the rounding of the sum in the loop, whose terms are positive and fewer than 2⁴⁰.
  return plus(
    exactly(1.01 * unchanged),
    sum(terms.length, (t) => terms[t]),
  )[1]
}
