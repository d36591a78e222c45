import { costFunction, type Geometry } from '../../geometry/geometry.js'
import { costBounds, costError, gapsInCosts } from '../../geometry/range.js'
import type { Vector } from '../../measures/checks.js'
import { refuse } from '../../measures/errors.js'
import { occupiedPart, pick, type Cells } from '../../measures/occupied.js'
import { dimensionOf } from '../../measures/positions.js'
import { sizeOf } from '../../measures/support.js'
import { extremes, sum, sumOver } from '../../measures/vectors.js'
import type { Problem } from '../barycenter/problem.js'

/** Every pair is priced in every round, so a larger problem is refused as too slow. */
const MAX_PAIRS = 2 ** 28
/** The simplex method's time grows faster than the square of its rows. */
const MAX_OCCUPIED = 2 ** 15

/** One input: its occupied cells are the rows of a plan. */
export interface Source {
  readonly weight: number
  readonly masses: Float64Array
  /** Where the rows lie in their support. */
  readonly cells: Int32Array
  /** From a row to a column, less the network's `least`, and over its `unit`. */
  cost(row: number, column: number): number
  /** No cost is greater. */
  readonly reach: number
}

/** Plans from each source to one measure on the columns. That is `target`, or else it is solved for too. */
export interface Network {
  readonly sources: readonly Source[]
  readonly columns: number
  /** Where the columns lie in their support. */
  readonly cells: Cells
  readonly target?: Float64Array
  readonly least: number
  /** What it costs at most to move a unit of mass in every plan, if costs are capped. */
  readonly unit: number
  /** The linear program sees no cost above this, in that unit. */
  readonly cap: number
  /** What a tolerance is a share of: the range of the allowed costs. */
  readonly scale: number
  /** The most by which rounding moves a cost, or a mean of costs. */
  readonly costError: number
}

/** A move from a row of a source to a column. */
export type Arc = readonly [source: number, row: number, column: number]

function compact(masses: Vector): { cells: Cells; masses: Float64Array } {
  const [{ cells }, total] = [occupiedPart(masses), sum(masses)]
  return { cells, masses: pick(cells, masses.length, (cell) => masses[cell] / total) }
}

/** With a convex cost, which needs no linear program. */
export const isOnALine = ({ geometry }: Problem): boolean =>
  geometry.kind === 'pairwise' && geometry.power >= 1 && dimensionOf(geometry.rows) === 1

function checkSize(rows: number, columns: number, hasTarget: boolean): void {
  const occupied = rows + (hasTarget ? columns : 0)
  const advice = 'use fewer cells, or an entropic method'
  if (occupied > MAX_OCCUPIED)
    refuse(
      'TooLarge',
      `the measures have ${occupied} cells with mass in all, and exact takes ${MAX_OCCUPIED}; ${advice}`,
    )
  if (rows * columns > MAX_PAIRS)
    refuse(
      'TooLarge',
      `mass can move between ${rows * columns} pairs of cells, and exact takes ${MAX_PAIRS}; ${advice}`,
    )
}

/**
 * A cap lies this many times above the costs that are to be used, so that a detour is cheaper than a capped move. A
 * wider margin allows longer detours, but leaves fewer digits for the costs in use.
 */
export const CAP_MARGIN = 100

/**
 * Beside a cost of a far greater order, HiGHS would not see the others. These are the caps to try
 * on the costs, least first: one in each gap of several decades between them.
 */
export function capsOf({ inputs: [{ geometry }] }: Problem): number[] {
  if (geometry.kind !== 'matrix') return []
  const [least, greatest] = costBounds(geometry)
  const unit = 1e-60 * (greatest - least)
  // The first gap is only that above the least cost itself.
  return gapsInCosts(geometry.matrix, least, unit).flatMap((top) => (top > unit ? CAP_MARGIN * top : []))
}

/** max C − min C over the finite entries of a matrix with forbidden moves. For any other cost it is 0. */
export function finiteRangeOf({ inputs: [{ geometry }] }: Problem): number {
  if (geometry.kind !== 'matrix' || !geometry.forbidden) return 0
  const { matrix, least } = geometry.forbidden
  return extremes(matrix.map((row) => extremes(Array.from(row).filter(Number.isFinite))[1]))[1] - least
}

export function networkOf(problem: Problem, targetMasses: Vector | undefined, cap = Infinity): Network {
  const { inputs, geometry } = problem
  const target = targetMasses && compact(targetMasses)
  const parts = inputs.map(({ masses }) => compact(masses))
  const columns = target?.masses.length ?? sizeOf(geometry.columns)
  if (!isOnALine(problem))
    checkSize(
      sumOver(parts.length, (k) => parts[k].masses.length),
      columns,
      target !== undefined,
    )
  const bounds = inputs.map((input, k) => costBounds(input.geometry, parts[k].cells, target?.cells))
  const [least, greatest] = extremes(bounds.flat())
  const size = Math.max(-least, greatest)
  const unit = sumOver(inputs.length, (k) => inputs[k].weight * Math.min(bounds[k][1] - least, cap)) || size || 1
  const costs = new Map<Geometry, ReturnType<typeof costFunction>>()
  const columnCells = Int32Array.from(pick(target?.cells, columns, (cell) => cell))
  const sources = inputs.map(({ weight, geometry: own }, k): Source => {
    const { cells, masses } = parts[k]
    const rowCells = Int32Array.from(pick(cells, masses.length, (cell) => cell))
    const cost = costs.get(own) ?? costFunction(own)
    costs.set(own, cost)
    return {
      weight,
      masses,
      cells: rowCells,
      cost: (row, column) => (cost(rowCells[row], columnCells[column]) - least) / unit,
      reach: (bounds[k][1] - least) / unit,
    }
  })
  const [{ geometry: first }] = inputs
  const range = Math.min(greatest - least, (first.kind === 'matrix' ? first.forbidden?.range : undefined) ?? Infinity)
  // A matrix is exact as it stands, so there the rounding goes by the costs that are paid.
  const error = (own: Geometry) => (own.kind === 'matrix' ? 0 : costError(own, size, Number.EPSILON / 2))
  return {
    sources,
    columns,
    cells: target?.cells,
    target: target?.masses,
    least,
    unit,
    cap: cap / unit,
    scale: range || unit,
    costError: Math.max(...[...costs.keys()].map(error)),
  }
}
