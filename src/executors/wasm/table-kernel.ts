import { costRows, isMirrored, type Geometry } from '../../geometry/geometry.js'
import type { Cells } from '../../measures/occupied.js'
import { sizeOf } from '../../measures/support.js'
import { extremes } from '../../measures/vectors.js'
import type { Arena } from './heap.js'
import { padded, SCALE, TRUSTED_EXPONENT } from './layout.js'
import { entries, paddedEntries, type Machine } from './machine.js'
import type { Operator, Operators } from './operator.js'

export const LEAST_TRUSTED = 2 ** (2 * SCALE + TRUSTED_EXPONENT)

/** One orientation of a whole cost, as `tableRows` takes it. */
export interface Table {
  readonly height: number
  readonly width: number
  readonly costs: number
  readonly entries: number
  readonly leastCosts: number
}

/** K and Kᵀ. All kernels of a geometry share them, whichever cells they choose. */
export type Tables = readonly [Table, Table]

/** `write` puts a row's costs, in units of ε, into the list that it is given. */
export function buildTable(
  machine: Machine,
  arena: Arena,
  height: number,
  width: number,
  write: (row: Float64Array, i: number) => void,
): Table {
  const count = padded(width)
  const [costs, kernel, leastCosts] = [height * count, height * count, height].map((size) => arena.allocate(size))
  const { floats } = arena.heap
  for (let i = 0; i < height; i++) {
    const row = arena.heap.view(costs + 8 * i * count, count)
    write(row, i)
    row.fill(row[width - 1], width)
    const [least] = extremes(row)
    for (let j = 0, entry = kernel / 8 + i * count; j < count; j++) floats[entry + j] = least - row[j]
    floats[leastCosts / 8 + i] = least
  }
  machine.run('exponentiate', entries(height * count), kernel, kernel, 0, SCALE)
  return { height, width, costs, entries: kernel, leastCosts }
}

export function buildTables(machine: Machine, arena: Arena, geometry: Geometry): Tables {
  const [rows, columns] = [sizeOf(geometry.rows), sizeOf(geometry.columns)]
  const [writeCosts, { epsilon }] = [costRows(geometry), geometry]
  const forward = buildTable(machine, arena, rows, columns, (row, i) => {
    writeCosts(row, i)
    for (let j = 0; j < columns; j++) row[j] /= epsilon
  })
  if (isMirrored(geometry)) return [forward, forward]
  const backward = buildTable(machine, arena, columns, rows, (column, j) => {
    const [{ floats }, stride] = [arena.heap, padded(columns)]
    for (let i = 0; i < rows; i++) column[i] = floats[forward.costs / 8 + i * stride + j]
  })
  return [forward, backward]
}

export function tableOperators(
  machine: Machine,
  arena: Arena,
  tables: Tables,
  rowCells: Cells,
  columnCells: Cells,
): Operators {
  function operator(table: Table, toCells: Cells, fromCells: Cells): Operator {
    const [to, from] = [arena.storeWords(toCells), arena.storeWords(fromCells)]
    const count = padded(table.width)
    const extent = { items: toCells?.length ?? table.height, workPerItem: 2 * count }
    function spread(x: number): number {
      if (!fromCells) return x
      const buffer = machine.buffers[0].reserve(count)
      machine.run('fill', entries(count), buffer, -Infinity)
      machine.run('scatter', entries(fromCells.length), buffer, x, from)
      return buffer
    }
    return {
      apply(out, x) {
        const logs = spread(x)
        const plain = machine.buffers[1].reserve(count)
        const shift = machine.greatest(logs, count)
        machine.run('exponentiate', paddedEntries(count), plain, logs, shift, SCALE)
        machine.run(
          'tableRows',
          extent,
          out,
          logs,
          plain,
          shift,
          LEAST_TRUSTED,
          table.costs,
          table.entries,
          table.leastCosts,
          to,
          count,
        )
      },
      scaledCost: (a, b) => machine.total('tableCost', extent, a, spread(b), table.costs, to, count),
    }
  }
  return { forward: operator(tables[0], rowCells, columnCells), backward: operator(tables[1], columnCells, rowCells) }
}
