import { lengthOfLine, type Geometry, type PairwiseGeometry } from '../../geometry/geometry.js'
import type { Cells } from '../../measures/occupied.js'
import { sizeOf } from '../../measures/support.js'
import { tabulate } from '../../measures/vectors.js'
import type { Arena } from './heap.js'
import { padded } from './layout.js'
import type { Machine } from './machine.js'
import type { Operator, Operators } from './operator.js'
import { centredPoints } from '../../geometry/scaled.js'

/** An exponential takes about as long as this many multiply-adds. */
const EXP_WORK = 16

/** In units of √ε: the width of the terms that count in a sum. */
const BAND = 14
/** A shorter line has too wide a band to gain by, and on a longer one rounding hides where the band ends. */
const [SHORTEST_LINE, LONGEST_LINE] = [3 * BAND, 1e7]
const FEWEST_PAIRS = 2 ** 12

/** Whether only a band of K is worth summing. */
export function isBanded(geometry: Geometry): boolean {
  const length = lengthOfLine(geometry)
  return (
    length > SHORTEST_LINE && length < LONGEST_LINE && sizeOf(geometry.rows) * sizeOf(geometry.columns) > FEWEST_PAIRS
  )
}

/** K between two sets of points. Costs are computed a row at a time and never kept. */
export function pointOperators(
  machine: Machine,
  arena: Arena,
  geometry: PairwiseGeometry,
  rowCells: Cells,
  columnCells: Cells,
): Operators {
  const { power, epsilon } = geometry
  // Other powers are steep near zero, where the rounding of moved points would show.
  const [xs, ys] = centredPoints(geometry, rowCells, columnCells, power === 2 ? 1 / Math.sqrt(epsilon) : undefined)
  const dimension = xs.length

  function operator(targetAxes: Float64Array[], sourceAxes: Float64Array[]): Operator {
    const count = padded(sourceAxes[0].length)
    const items = targetAxes[0].length
    const targets = arena.store(
      tabulate(items * dimension, (i) => targetAxes[i % dimension][Math.floor(i / dimension)]),
    )
    // Padding repeats the last point, so that its costs are finite.
    const sources = arena.store(
      tabulate(
        count * dimension,
        (i) => sourceAxes[Math.floor(i / count)][Math.min(i % count, sourceAxes[0].length - 1)],
      ),
    )
    const extent = { items, workPerItem: count * (EXP_WORK + dimension), scratch: count }
    const shared = [targets, sources, count, dimension, power, 1 / epsilon] as const
    const band = { ...extent, workPerItem: (32 + (count * BAND) / lengthOfLine(geometry)) * EXP_WORK }
    return {
      apply: isBanded(geometry)
        ? (out, x) => machine.run('lineRows', band, out, x, targets, sources, 0, count)
        : (out, x) => machine.run('pointRows', extent, out, x, ...shared, 0),
      scaledCost: (a, b) => machine.total('pointRows', extent, a, b, ...shared, 1),
    }
  }

  return { forward: operator(xs, ys), backward: operator(ys, xs) }
}
