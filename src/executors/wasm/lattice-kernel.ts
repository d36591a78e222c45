import { sortedOrder } from '../../measures/order.js'
import { extremes, productOf, tabulate } from '../../measures/vectors.js'
import { AxisPass, runPasses } from './axis-pass.js'
import type { Factors } from './factors.js'
import type { Arena } from './heap.js'
import type { LatticeAxis, Lattices } from './lattice.js'
import { padded, SCALE } from './layout.js'
import { entries, paddedEntries, type Machine } from './machine.js'
import { measureRoute } from './routes.js'

/** As in assembly/lattice.ts. */
const BATCH = 64
/**
 * Each chunk computes its points' weights again, so it takes several planes. More planes repeat less of that work, but
 * leave fewer chunks to share among threads.
 */
const PLANES = 8

/** Two dimensions run as three, with one plane. */
const FLAT: LatticeAxis = { corner: 0, length: 1, window: 1, bin: 1, firstCell: () => 0 }

/** Points and their lattice, as assembly/lattice.ts takes them. */
function binned(arena: Arena, { step, outer }: Factors, own: readonly LatticeAxis[], given: Float64Array[]) {
  const count = given[0].length
  const [axes, coordinates] =
    own.length === 3
      ? [own, given]
      : [
          [FLAT, ...own],
          [new Float64Array(count), ...given],
        ]
  const [planes, rows, columns] = axes.map(({ length }) => length)
  const starts = axes.map(({ bin, firstCell }, a) => coordinates[a].map((x) => bin * Math.floor(firstCell(x) / bin)))
  const keys = tabulate(count, (i) => (starts[1][i] * columns + starts[2][i]) * planes + starts[0][i])
  const order = sortedOrder(keys)
  const bins: number[] = []
  order.forEach((point, i) => {
    const [row, column] = [starts[1][point], starts[2][point]]
    if (bins.at(-2) !== row || bins.at(-1) !== column) bins.push(i, i, row, column)
    bins[bins.length - 3]++
  })
  const windows = axes.map(({ window }) => window)
  return {
    count,
    planes,
    cells: planes * rows * columns,
    work: count * productOf(windows),
    scratch: 32 + BATCH * (5 + windows[1] + windows[2]),
    order: arena.storeWords(order),
    points: arena.store(tabulate(4 * count, (i) => (i % 4 < 3 ? coordinates[i % 4] : starts[0])[order[i >> 2]])),
    bins: arena.storeWords(bins),
    binCount: bins.length / 4,
    shape: arena.store([rows, columns, step, outer.sharpness, ...windows, ...axes.map(({ corner }) => corner)]),
    values: arena.allocate(padded(count)),
  }
}

/** K and Kᵀ on plain values. Each gives its least sum. */
export function latticeProducts(machine: Machine, arena: Arena, lattices: Lattices, sides: Float64Array[][]) {
  const { factors, axes } = lattices
  const points = sides.map((coordinates, side) => binned(arena, factors, axes[side], coordinates))
  const positions = axes.map((own) =>
    own.map(({ corner, length }) => tabulate(length, (i) => corner + i * factors.step)),
  )

  return [0, 1].map((side) => {
    const [to, from] = [points[side], points[1 - side]]
    const passes = positions[side]
      .map((targets, a) => new AxisPass(machine, arena, positions[1 - side][a], targets, factors.middle))
      .reverse()
    const { largest } = measureRoute(passes, from.cells)
    const spreading = { items: from.planes, workPerItem: from.work / from.planes, scratch: from.scratch, step: PLANES }
    const gathering = { items: to.binCount, workPerItem: to.work / to.binCount, scratch: to.scratch }

    return (out: number, x: number): number => {
      const buffers = machine.buffers.map((buffer) => buffer.reserve(padded(largest)))
      const shift = machine.greatest(x, from.count)
      machine.run('gather', entries(from.count), from.values, x, from.order)
      const { values, bins, binCount, shape } = from
      machine.run('toLattice', spreading, buffers[0], values, shift, from.points, bins, binCount, shape)
      const sums = runPasses(passes, buffers, buffers[0], from.cells, (pass, ...rest) => pass.runPlain(...rest))
      machine.run('fromLattice', gathering, to.values, sums, to.points, to.bins, to.shape)
      machine.run('scatter', entries(to.count), out, to.values, to.order)
      machine.pad(out, to.count, 2 ** SCALE)
      const [least] = extremes(machine.run('logarithm', paddedEntries(to.count), out, out, shift))
      machine.pad(out, to.count, -Infinity)
      return least
    }
  })
}
