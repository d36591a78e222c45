// Both sides of the problems with no regularisation, from any potentials and any sparse plans.
import { pooledOver, type Input } from './barycenter.js'
import { entryOf, extentOf, transposed, type Cost } from './cost.js'
import { feasibleChanges, PLAN_SCALE } from './feasible.js'
import { exactly, highest, magnitude, minus, plus, sum, times, widened, type Interval } from './interval.js'
import { maxApply } from './kernel.js'
import { mean, restricted, sumOn, type Measure } from './measure.js'
import type { Enclosure } from './transport.js'

export type Move = readonly [row: number, column: number, mass: number]

/** The cost of a plan that has exactly the marginals α and β and is near the moves, or `Infinity` if there is none. */
function feasibleCost(cost: Cost, alpha: Measure, beta: Measure, moves: readonly Move[], least: number): number {
  const [rows, columns] = [alpha.cells, beta.cells]
  const costOf = (entry: number) =>
    entryOf(cost, rows[Math.floor(entry / columns.length)], columns[entry % columns.length])
  const [rowOf, columnOf] = [rows, columns].map((cells) => new Map(cells.map((cell, index) => [cell, index])))
  const masses = new Float64Array(rows.length * columns.length)
  for (const [i, j, mass] of moves) masses[(rowOf.get(i) ?? 0) * columns.length + (columnOf.get(j) ?? 0)] += mass
  const changes = feasibleChanges(
    alpha,
    beta,
    masses,
    masses.map((_, entry) => costOf(entry)[1] - least),
  )
  if (!changes) return Infinity
  const terms: Interval[] = []
  masses.forEach((mass, entry) => {
    const final = changes.get(entry)?.value ?? exactly(Math.floor(mass * PLAN_SCALE) / PLAN_SCALE)
    if (final[1] > 0) terms.push(times(final, minus(costOf(entry), exactly(least))))
  })
  return sum(terms.length, (t) => terms[t])[1]
}

/** The cost of the moves, plus the most that it can cost to put their marginals right. Its lower end says nothing. */
export function planCost(cost: Cost, alpha: Measure, beta: Measure, given: readonly Move[]): Enclosure {
  const [rows, columns] = [new Set(alpha.cells), new Set(beta.cells)]
  const moves = given.filter(([i, j]) => rows.has(i) && columns.has(j) && entryOf(cost, i, j)[1] < Infinity)
  const [rowError, columnError] = [alpha, beta].map((measure, side) => {
    const lacks = [...measure.masses]
    for (const move of moves) lacks[move[side]] = minus(lacks[move[side]], exactly(move[2]))
    return sumOn(measure, (cell) => magnitude(lacks[cell]))
  })
  const { least, range } = extentOf(cost, alpha.cells, beta.cells)
  const paid = sum(moves.length, (m) =>
    times(exactly(moves[m][2]), minus(entryOf(cost, moves[m][0], moves[m][1]), exactly(least))),
  )
  const slack = range < Infinity ? times(plus(rowError, columnError), exactly(range))[1] : Infinity
  const [, rough] = plus(paid, exactly(slack))
  const total = (excess: number) => exactly(widened(plus(exactly(least), exactly(excess)), cost.error)[1])
  // Between positions the range of the cost is seldom far greater than the costs that are paid.
  const tightened = () => total(cost.isMatrix ? Math.min(rough, feasibleCost(cost, alpha, beta, moves, least)) : rough)
  return { value: total(rough), slack, tightened }
}

/** A number under Σ w_k W(α_k, β): for the given β, or else for every one. */
export function leastCost(
  inputs: readonly Input[],
  potentials: (input: Input) => readonly number[],
  beta?: Measure,
): number {
  const { rowTerm, pooled } = pooledOver(inputs, (input) => {
    const f = potentials(input).map(exactly)
    const onRows = restricted(input.measure, (i) => f[i])
    return { rowTerm: mean(input.measure, (i) => f[i]), pushed: maxApply(transposed(input.cost), onRows) }
  })
  return minus(rowTerm, beta ? mean(beta, (j) => pooled[j]) : exactly(highest(pooled)))[0]
}
