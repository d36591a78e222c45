// From a barycenter in double-double arithmetic to one in float64.
import { exp, total } from './double-double.js'
import type { PreciseSweep } from './newton.js'
import { entriesOf } from './plans.js'

export const roundedToNearest = ({ logColumns }: PreciseSweep): Float64Array =>
  Float64Array.from(logColumns, (log) => exp(log)[0])

/** Sums of multiples of 1 over this, up to 1, are exact in float64. */
const GRID = 2 ** 53

/** The cells that exchange mass by way of some input, each group in a list. */
function groupsOf({ plans, logColumns }: PreciseSweep): number[][] {
  const cells = [...logColumns.keys()]
  const labels = [...cells]
  const labelOf = (cell: number): number => (labels[cell] === cell ? cell : (labels[cell] = labelOf(labels[cell])))
  for (const { plan, logA, logB } of plans) {
    const { masses } = entriesOf(plan.kernel, logA, logB, cells)
    for (let row = 0; row < logA.length; row++) {
      const [first, ...reached] = cells.filter((cell) => masses[row * cells.length + cell] > 0)
      for (const cell of reached) labels[labelOf(cell)] = labelOf(first)
    }
  }
  return cells.map((label) => cells.filter((cell) => labelOf(cell) === label)).filter((group) => group.length > 0)
}

/**
 * Rounding each mass by itself leaves 1e-17 of the mass to cross between groups of cells that only expensive moves join.
 * This keeps the total of each group, so nothing has to cross where those totals are floats.
 */
export function roundedByGroups(sweep: PreciseSweep): Float64Array {
  const exact = sweep.logColumns.map(exp)
  const steps = Float64Array.from(exact, ([mass]) => Math.floor(mass * GRID))
  for (const group of groupsOf(sweep)) {
    const [high, low] = total(group.map((cell) => exact[cell]))
    const target = Math.floor(high * GRID) + Math.round(((high * GRID) % 1) + low * GRID)
    const heaviest = group.reduce((cell, other) => (steps[other] > steps[cell] ? other : cell))
    steps[heaviest] += group.reduce((left, cell) => left - steps[cell], target)
  }
  return steps.map((count) => Math.max(count, 0) / GRID)
}
