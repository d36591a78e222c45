// K between two grids whose costs are tabulated axis by axis.
import { costAlong, type AxesGeometry } from '../../geometry/geometry.js'
import { costBounds } from '../../geometry/range.js'
import type { Cells } from '../../measures/occupied.js'
import { sizeOf } from '../../measures/support.js'
import { productOf, sumOver } from '../../measures/vectors.js'
import type { Arena } from './heap.js'
import { padded } from './layout.js'
import { entries, ENTRY_WORK, paddedEntries, type Machine } from './machine.js'
import type { Operator, Operators } from './operator.js'
import { buildTable, buildTables, LEAST_TRUSTED, type Table, type Tables } from './table-kernel.js'

export const buildAxes = (machine: Machine, arena: Arena, { axes, epsilon }: AxesGeometry): Tables[] =>
  axes.map((axis) => buildTables(machine, arena, { ...axis, epsilon }))

export function axesOperators(
  machine: Machine,
  arena: Arena,
  geometry: AxesGeometry,
  axes: readonly Tables[],
  rowCells: Cells,
  columnCells: Cells,
): Operators {
  const largest = padded(productOf(axes.map(([{ height, width }]) => Math.max(height, width))))
  const sides = [rowCells, columnCells].map((cells, side) => {
    const size = sizeOf(side ? geometry.columns : geometry.rows)
    return { size, count: cells?.length ?? size, cells: arena.storeWords(cells) }
  })

  /** The address of the product on the whole grid. */
  function sums(tables: readonly Table[], from: (typeof sides)[number], x: number): number {
    const buffers = machine.buffers.map((buffer) => buffer.reserve(largest))
    if (from.cells) {
      machine.run('fill', paddedEntries(from.size), buffers[0], -Infinity)
      machine.run('scatter', entries(from.count), buffers[0], x, from.cells)
    }
    let [source, size] = [from.cells ? buffers[0] : x, from.size]
    for (const { height, width, costs, entries: kernel, leastCosts } of tables.toReversed()) {
      const [target, lines] = [buffers[+(source === buffers[0])], size / width]
      const extent = {
        items: lines,
        workPerItem: height * (2 * width + ENTRY_WORK),
        scratch: 2 * padded(width),
        step: 8,
      }
      machine.run('tableLines', extent, target, source, LEAST_TRUSTED, costs, kernel, leastCosts, lines, width, height)
      ;[source, size] = [target, lines * height]
    }
    return source
  }

  function operator(side: 0 | 1): Operator {
    const [tables, to, from] = [axes.map((both) => both[side]), sides[side], sides[1 - side]]
    function massOf(a: number, b: number, through: readonly Table[]) {
      const logs = sums(through, from, b) / 8
      const { floats, words } = machine.heap
      return sumOver(to.count, (i) =>
        Math.exp(floats[a / 8 + i] + floats[logs + (to.cells ? words[to.cells / 4 + i] : i)]),
      )
    }
    return {
      apply(out, x) {
        const logs = sums(tables, from, x)
        if (to.cells) machine.run('gather', entries(to.count), out, logs, to.cells)
        else machine.heap.floats.set(machine.heap.view(logs, to.count), out / 8)
      },
      // Each axis's table in turn is weighed by its costs, which are raised to at least 1 for that.
      scaledCost: (a, b) =>
        sumOver(tables.length, (axis) => {
          const [{ height, width }, cost] = [tables[axis], costAlong(geometry, axis)]
          const floor = costBounds(geometry.axes[axis])[0] / geometry.epsilon - 1
          const weighed = buildTable(machine, arena, height, width, (row, i) => {
            for (let j = 0; j < width; j++) {
              const scaled = (side ? cost(j, i) : cost(i, j)) / geometry.epsilon
              row[j] = scaled - Math.log(Math.max(scaled - floor, 1))
            }
          })
          return massOf(a, b, tables.with(axis, weighed)) + floor * massOf(a, b, tables)
        }),
    }
  }
  return { forward: operator(0), backward: operator(1) }
}
