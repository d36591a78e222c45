// Both sides of the problems with no regularisation, from any potentials and any sparse plans.
import { pooledOver, type Input } from './barycenter.js'
import { entryOf, extentOf, transposed, type Cost } from './cost.js'
import { exactly, highest, magnitude, minus, plus, sum, times } from './interval.js'
import { maxApply } from './kernel.js'
import { mean, restricted, sumOn, type Measure } from './measure.js'
import { excusedShortfall, type Enclosure } from './transport.js'

export type Move = readonly [row: number, column: number, mass: number]

/** The cost of the moves, plus the most that it can cost to put their marginals right. Its lower end says nothing. */
export function planCost(cost: Cost, alpha: Measure, beta: Measure, given: readonly Move[]): Enclosure {
  const [rows, columns] = [new Set(alpha.cells), new Set(beta.cells)]
  const moves = given.filter(([i, j]) => rows.has(i) && columns.has(j) && entryOf(cost, i, j)[1] < Infinity)
  const [rowError, columnError] = [alpha, beta].map((measure, side) => {
    const lacks = [...measure.masses]
    for (const move of moves) lacks[move[side]] = minus(lacks[move[side]], exactly(move[2]))
    return sumOn(measure, (cell) => magnitude(lacks[cell]))
  })
  const misplaced = plus(rowError, columnError)

  const { least, range, forbids } = extentOf(cost, alpha.cells, beta.cells)
  const longestDetour = exactly(forbids ? Math.min(rows.size, columns.size) : 1)
  const paid = sum(moves.length, (m) =>
    times(exactly(moves[m][2]), minus(entryOf(cost, moves[m][0], moves[m][1]), exactly(least))),
  )
  const repair = times(misplaced, times(longestDetour, exactly(range)))
  const [, upper] = plus(plus(exactly(least), exactly(cost.error)), plus(paid, repair))
  return {
    value: exactly(upper),
    shortfall: forbids ? misplaced[1] : 0,
    isBlocked: forbids && !(misplaced[1] <= excusedShortfall(0)),
  }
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
