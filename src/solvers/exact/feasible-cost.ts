// With a cost matrix, the upper bound is the cost of plans whose marginals are exactly right. Charging the residual of
// the linear program at the greatest cost would lose as many digits as an unused entry is large.
import { correctedEntries, feasibilityOf, proportionsOf, type Proportions } from '../../geometry/feasibility.js'
import { costFunction, isGiven, withGivenCosts } from '../../geometry/geometry.js'
import type { Vector } from '../../measures/checks.js'
import { occupiedCells } from '../../measures/occupied.js'
import { extremes, sumOver, tabulate } from '../../measures/vectors.js'
import type { Input, Problem } from '../barycenter/problem.js'
import type { Bracket } from './column-generation.js'
import type { Move } from './witness.js'

/** The cost above `least` of a plan from `rows` to β that is near the moves, or `Infinity` if there is no plan. */
function excessCost(
  input: Input,
  rows: Proportions,
  beta: Vector,
  moves: readonly Move[],
  { least, cap, unit }: Bracket,
): number {
  const [rowCells, columnCells] = [input.masses, beta].map(occupiedCells)
  const [cost, width] = [costFunction(withGivenCosts(input.geometry)), columnCells.length]
  const excesses = tabulate(
    rowCells.length * width,
    (e) => cost(rowCells[Math.floor(e / width)], columnCells[e % width]) - least,
  )
  const masses = new Float64Array(excesses.length)
  const [rowOf, columnOf] = [rowCells, columnCells].map(
    (cells) => new Map(Array.from(cells, (cell, index) => [cell, index])),
  )
  const { forbidden } = input.geometry.kind === 'matrix' ? input.geometry : {}
  for (const [from, to, mass] of moves) {
    const entry = (rowOf.get(from) ?? NaN) * width + (columnOf.get(to) ?? NaN)
    // Round-off can leave a trace of mass on a move whose cost the linear program saw lowered.
    if (excesses[entry] <= cap && cost(from, to) < (forbidden?.from ?? Infinity)) masses[entry] += mass
  }
  const prices = excesses.map((excess) =>
    excess < Infinity ? Math.min(100 * (excess / unit), Number.MAX_VALUE) : Infinity,
  )
  const corrected = correctedEntries(rows, proportionsOf(beta), { masses, prices })
  if (!corrected) return Infinity
  for (const { entry, mass } of corrected) masses[entry] = mass
  return sumOver(masses.length, (entry) => masses[entry] && masses[entry] * excesses[entry])
}

/**
 * The bracket with its upper end from feasible plans to β. If only a forbidden move keeps that from the tolerance, the
 * bracket is for inputs that are changed by `massChange` at most, so that no such move is needed.
 */
export function withFeasiblePlans(
  { inputs }: Problem,
  bracket: Bracket,
  beta: Vector,
  tolerance: number,
): Bracket & { readonly massChange?: number } {
  const [{ geometry }, { least, scale }] = [inputs[0], bracket]
  if (!isGiven(geometry) || (!geometry.forbidden && bracket.cap === Infinity)) return bracket
  function between(lower: number, excesses: readonly number[]): Bracket {
    const excess = sumOver(inputs.length, (k) => inputs[k].weight * excesses[k])
    const upper = least + excess + 16 * Number.EPSILON * (Math.abs(least) + excess)
    const gap = (upper - lower) * (1 + Number.EPSILON)
    return { ...bracket, upper, lower, gap, reached: gap / scale }
  }
  const excessFrom = (rows: Proportions, k: number) => excessCost(inputs[k], rows, beta, bracket.moves(k), bracket)
  const excesses = inputs.map(({ masses }, k) => excessFrom(proportionsOf(masses), k))
  const [paid, { forbidden }] = [between(bracket.lower, excesses), geometry]
  if (!forbidden) return paid.gap < bracket.gap ? paid : bracket
  if (paid.reached <= tolerance) return paid

  const nearby = inputs.map(({ masses }) => feasibilityOf(forbidden, masses, beta).nearby)
  const [, massChange] = extremes(nearby.map((each) => each?.massChange ?? 0))
  const conditional = between(
    bracket.lower - massChange * bracket.potentialSize,
    nearby.map((each, k) => (each ? excessFrom(each.proportions, k) : excesses[k])),
  )
  return conditional.gap < paid.gap / 2 ? { ...conditional, massChange } : paid
}
