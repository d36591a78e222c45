// Both sides of the problems with no regularisation, from any potentials and any sparse plans.
import type { Input } from './barycenter.js'
import { entryOf, extentOf, transposed, type Cost } from './cost.js'
import { exactly, highest, magnitude, minus, plus, sum, times, type Interval } from './interval.js'
import { maxApply } from './kernel.js'
import { mean, restricted, sumOn, type Measure } from './measure.js'
import type { Enclosure } from './transport.js'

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
  return { value: exactly(upper), shortfall: forbids ? misplaced[1] : 0 }
}

/** A number under Σ w_k W(α_k, β): for the given β, or else for every one. */
export function leastCost(
  inputs: readonly Input[],
  potentials: (input: Input) => readonly number[],
  beta?: Measure,
): number {
  const parts = inputs.map((input) => {
    const given = potentials(input)
    const f = restricted(input.measure, (i) => exactly(given[i]))
    const rowTerm = minus(
      mean(input.measure, (i) => f[i]),
      exactly(input.cost.error),
    )
    return { weight: input.weight, rowTerm, gains: maxApply(transposed(input.cost), f) }
  })
  const average = (term: (part: (typeof parts)[number]) => Interval) =>
    parts.map((part) => times(part.weight, term(part))).reduce(plus)
  const gainAt = (j: number) =>
    parts.some(({ gains }) => gains[j][1] === -Infinity)
      ? exactly(-Infinity)
      : average(({ gains }) => exactly(gains[j][1]))
  const gain = beta ? mean(beta, gainAt) : exactly(highest(parts[0].gains.map((_, j) => gainAt(j))))
  return minus(
    average(({ rowTerm }) => rowTerm),
    gain,
  )[0]
}
