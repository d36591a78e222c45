import type { PairwiseGeometry } from '../../geometry/geometry.js'
import type { Cells } from '../../measures/occupied.js'
import { tabulate } from '../../measures/vectors.js'
import type { Arena } from './heap.js'
import { padded } from './layout.js'
import type { Machine } from './machine.js'
import type { Operator, Operators } from './operator.js'
import { centredPoints } from '../../geometry/scaled.js'

/** An exponential takes about as long as this many multiply-adds. */
const EXP_WORK = 16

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
    return {
      apply: (out, x) => machine.run('pointRows', extent, out, x, ...shared, 0),
      scaledCost: (a, b) => machine.total('pointRows', extent, a, b, ...shared, 1),
    }
  }

  return { forward: operator(xs, ys), backward: operator(ys, xs) }
}
