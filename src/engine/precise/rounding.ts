// From a barycenter in double-double arithmetic to one in float64.
import { sum } from '../../measures/vectors.js'
import { add, exp, multiply, precise, subtract, total, type Precise } from './double-double.js'
import type { PreciseSweep } from './newton.js'
import { entriesOf, preciseMeasure } from './plans.js'

export const roundedToNearest = ({ logColumns }: PreciseSweep): Float64Array =>
  Float64Array.from(logColumns, (log) => exp(log)[0])

/** Masses are rounded to multiples of 1 over this, which is coarser than the error of the plans behind them. */
const GRID = 2 ** 60
/** A lighter cell, or a lighter entry of a plan, cannot take up the round-off of the others. Such a cell is emptied. */
const LEAST_MASS = 1e-15

/** The cells that exchange mass by way of some input, each group in a list. */
function groupsOf({ plans, logColumns }: PreciseSweep): number[][] {
  const cells = [...logColumns.keys()]
  const labels = [...cells]
  const labelOf = (cell: number): number => (labels[cell] === cell ? cell : (labels[cell] = labelOf(labels[cell])))
  for (const { plan, logA, logB } of plans) {
    const { masses } = entriesOf(plan.kernel, logA, logB, cells)
    for (let row = 0; row < logA.length; row++) {
      const [first, ...reached] = cells.filter((cell) => masses[row * cells.length + cell] > LEAST_MASS)
      for (const cell of reached) labels[labelOf(cell)] = labelOf(first)
    }
  }
  return cells.map((label) => cells.filter((cell) => labelOf(cell) === label)).filter((group) => group.length > 0)
}

/** Each cell's round-off is carried on to the next lighter one in its group, which keeps the group's total. */
function withTotalsKept(exact: readonly Precise[], groups: readonly number[][]): Float64Array {
  const masses = new Float64Array(exact.length)
  const isKept = (cell: number) => exact[cell][0] >= LEAST_MASS
  for (const group of groups) {
    let carried = total(group.filter((cell) => !isKept(cell)).map((cell) => exact[cell]))
    for (const cell of group.filter(isKept).sort((x, y) => exact[y][0] - exact[x][0])) {
      const wanted = add(exact[cell], carried)
      masses[cell] = Math.max(0, Math.round(wanted[0] * GRID) / GRID)
      carried = subtract(wanted, precise(masses[cell]))
    }
  }
  return masses
}

/**
 * A measure stands for its masses over their total, so this many multiples of it, all within 5e-16 of 1, are tried.
 * Each takes time, and is one more chance that the masses round well.
 */
const MULTIPLES = 16

/**
 * Rounding each mass by itself leaves 1e-17 of the mass to cross between groups of cells that only expensive moves join.
 * This keeps the share of each group as nearly as floats can.
 */
export function roundedByGroups(sweep: PreciseSweep): Float64Array {
  const [exact, groups] = [sweep.logColumns.map(exp), groupsOf(sweep)]
  const candidates = Array.from({ length: MULTIPLES }, (_, k) => {
    const masses = withTotalsKept(
      exact.map((mass) => multiply(mass, [1, (k * Number.EPSILON) / 8])),
      groups,
    )
    const shares = preciseMeasure(masses).masses
    const errors = groups.map((group) => total(group.map((cell) => subtract(shares[cell], exact[cell])))[0])
    return { masses, error: sum(errors.map(Math.abs)) }
  })
  return candidates.reduce((best, next) => (next.error < best.error - 1 / GRID ? next : best)).masses
}
