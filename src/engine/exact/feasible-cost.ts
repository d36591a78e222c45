// Tighter bounds for an exact solution. The plain upper bound charges the residual of the linear program at the greatest
// cost, which loses as many digits as an unused entry is large. This one is the cost of plans whose marginals are exact.
import { correctedEntries, feasibilityOf, proportionsOf, type Proportions } from '../../geometry/feasibility.js'
import type { Numbers, Vector } from '../../measures/checks.js'
import { occupiedCells, occupiedCount } from '../../measures/occupied.js'
import { extremes, sumOver, tabulate } from '../../measures/vectors.js'
import type { Problem } from '../barycenter/problem.js'
import {
  add,
  greater,
  LOG_ZERO,
  multiply,
  precise,
  scale,
  subtract,
  total,
  ZERO,
  type Precise,
} from '../precise/double-double.js'
import { GREATEST_COST } from '../precise/kernel.js'
import { preciseProblem, type PreciseProblem } from '../precise/objective.js'
import { meanOf, preciseMeasure, roundOffOf, type PrecisePlan } from '../precise/plans.js'
import type { Bracket } from './column-generation.js'
import type { Move } from './witness.js'

/**
 * The most pairs of cells for which every cost is computed in double-double arithmetic, which gives a tighter bound but
 * is much slower than float64.
 */
const MAX_PRECISE_PAIRS = 2 ** 22
/** The range of the costs that the linear program saw is cut into about ten bands of prices at this scale. */
const PRICE_SCALE = 100

/** From above, the cost of a plan from `rows` to β that is near the moves. It is `Infinity` if there is no plan. */
function feasibleCost(
  plan: PrecisePlan,
  rows: Proportions,
  beta: Vector,
  moves: readonly Move[],
  { least, cap, unit }: Bracket,
): Precise {
  const [{ kernel, geometry }, columns] = [plan, occupiedCells(beta)]
  const width = columns.length
  const costs = tabulate(kernel.rows * width, (e) => kernel.rough(Math.floor(e / width), columns[e % width]))
  const masses = new Float64Array(costs.length)
  const [rowOf, columnOf] = [occupiedCells(plan.given), columns].map(
    (cells) => new Map(Array.from(cells, (cell, index) => [cell, index])),
  )
  const forbiddenFrom = (geometry.kind === 'matrix' ? geometry.forbidden?.from : undefined) ?? Infinity
  for (const [from, to, mass] of moves) {
    const entry = (rowOf.get(from) ?? NaN) * width + (columnOf.get(to) ?? NaN)
    // Round-off can leave a trace of mass on a move whose cost the linear program saw lowered.
    if (costs[entry] - least <= cap && costs[entry] < forbiddenFrom) masses[entry] += mass
  }
  const prices = costs.map((cost) =>
    cost < Infinity ? Math.min(PRICE_SCALE * ((cost - least) / unit), Number.MAX_VALUE) : cost,
  )
  const corrected = correctedEntries(rows, proportionsOf(beta), { masses, prices })
  if (!corrected) return precise(Infinity)
  for (const { entry, mass } of corrected) masses[entry] = mass
  let excess = ZERO
  masses.forEach((mass, e) => {
    if (mass === 0) return
    const cost = costs[e] < GREATEST_COST ? kernel.at(Math.floor(e / width), columns[e % width]) : precise(costs[e])
    excess = add(excess, scale(subtract(cost, precise(least)), mass))
  })
  // Each mass of the plan is within two roundings of its exact value.
  const error =
    2 * Number.EPSILON * Math.abs(excess[0]) + roundOffOf(kernel, 0) * (Math.abs(least) + unit) + kernel.costError
  return total([precise(least), excess, precise(error)])
}

/** Weak duality, as in `dualBound`. `target` is given unless the measure on the columns is free. */
function leastCost({ plans, weights }: PreciseProblem, { potentials, least, unit }: Bracket, target?: Vector): number {
  const fs = potentials.map((f, k) => f.map((x) => (weights[k][0] > 1e-100 ? x / weights[k][0] : 0)))
  const savings = Array.from({ length: plans[0].kernel.columns }, (_, j) =>
    total(
      plans.map(({ kernel }, k) =>
        multiply(
          weights[k],
          fs[k].reduce((most, f, i) => greater(most, subtract(precise(f), kernel.at(i, j))), LOG_ZERO),
        ),
      ),
    ),
  )
  const rowTerm = total(
    plans.map(({ rows }, k) =>
      multiply(
        weights[k],
        meanOf(rows, (i) => precise(fs[k][i])),
      ),
    ),
  )
  const [lower] = subtract(
    rowTerm,
    target ? meanOf(preciseMeasure(target), (j) => savings[j]) : savings.reduce(greater),
  )
  const size = Math.abs(least) + unit + sumOver(fs.length, (k) => weights[k][0] * extremes(fs[k].map(Math.abs))[1])
  return (
    lower -
    Number.EPSILON * Math.abs(lower) -
    sumOver(plans.length, (k) => roundOffOf(plans[k].kernel, 0) * size + plans[k].kernel.costError)
  )
}

export interface Tightening {
  /** The measure on the columns, and whether it was given or solved for. */
  readonly beta: Vector
  readonly isFixed: boolean
  /** As the caller gave them. */
  readonly weights?: Numbers
  readonly tolerance: number
}

/**
 * If only a forbidden move keeps the bracket from the tolerance, the result is for inputs that are changed by `massChange`
 * at most, so that no such move is needed.
 */
export function tightened(
  given: Problem,
  bracket: Bracket,
  terms: Tightening,
): Bracket & { readonly massChange?: number } {
  const [{ inputs }, { beta, tolerance }] = [given, terms]
  const [{ geometry }] = inputs
  const forbidden = geometry.kind === 'matrix' ? geometry.forbidden : undefined
  const isAffordable = sumOver(inputs.length, (k) => occupiedCount(inputs[k].masses)) * beta.length <= MAX_PRECISE_PAIRS
  const isShort = isAffordable && bracket.reached > tolerance
  if (!(isShort || forbidden || bracket.cap < Infinity)) return bracket
  const problem = preciseProblem(given, terms.weights)
  function between(lower: number, costs: readonly Precise[]): Bracket {
    const [value] = total(costs.map((cost, k) => multiply(problem.weights[k], cost)))
    const upper = value + Number.EPSILON * Math.abs(value)
    const gap = (upper - lower) * (1 + Number.EPSILON)
    return { ...bracket, upper, lower, gap, reached: gap / bracket.scale }
  }
  const costFrom = (rows: Proportions, k: number) =>
    feasibleCost(problem.plans[k], rows, beta, bracket.moves(k), bracket)
  const costs = inputs.map(({ masses }, k) => costFrom(proportionsOf(masses), k))
  const lower = Math.max(
    bracket.lower,
    isAffordable ? leastCost(problem, bracket, terms.isFixed ? beta : undefined) : bracket.least,
  )
  const paid = between(lower, costs)
  if (!forbidden) return paid.gap < bracket.gap ? paid : bracket
  if (paid.reached <= tolerance) return paid

  const nearby = inputs.map(({ masses }) => feasibilityOf(forbidden, masses, beta).nearby)
  const [, massChange] = extremes(nearby.map((each) => each?.massChange ?? 0))
  const conditional = between(
    lower - massChange * sumOver(inputs.length, (k) => extremes(bracket.potentials[k].map(Math.abs))[1]),
    nearby.map((each, k) => (each ? costFrom(each.proportions, k) : costs[k])),
  )
  return conditional.gap < paid.gap / 2 ? { ...conditional, massChange } : paid
}
