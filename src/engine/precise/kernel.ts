// Products with K in double-double arithmetic, on logarithms and for the costs exactly as the caller gave them.
import {
  costAlong,
  costFunction,
  isByAxes,
  isEuclidean,
  withGivenCosts,
  type Geometry,
} from '../../geometry/geometry.js'
import { costError } from '../../geometry/range.js'
import { pick, type Cells } from '../../measures/occupied.js'
import { coordinateAlong, dimensionOf, indexAlong } from '../../measures/positions.js'
import { shapeOf, sizeOf } from '../../measures/support.js'
import { productOf, sum, sumOver, tabulate } from '../../measures/vectors.js'
import {
  add,
  divide,
  exp,
  log,
  LOG_ZERO,
  logSumExp,
  multiply,
  precise,
  scale,
  subtract,
  ZERO,
  type Precise,
} from './double-double.js'

/** Costs over ε: along one axis of a grid, or all of them. */
export interface Table {
  readonly rows: number
  readonly columns: number
  /** In float64, to tell which terms matter. */
  rough(row: number, column: number): number
  at(row: number, column: number): Precise
}

/** Between chosen rows and columns, which `rough` and `at` count from 0. */
export interface PreciseKernel extends Table {
  /** The cost is the sum of these. */
  readonly tables: readonly Table[]
  /** Where the chosen rows and columns lie among those of the tables. */
  readonly cells: readonly [rows: Cells, columns: Cells]
  /** How far a cost over ε may be off for any reason but the precision of the arithmetic. */
  readonly costError: number
  /** How many operations, or their equal, round a cost on its way through a product. */
  readonly roundings: number
}

/** A term this far under the greatest one is under 1e-36 of it. */
export const LOG_NEGLIGIBLE = -84
/** A greater finite cost is lowered to this, so that no sum overflows. No plan has mass there either way. */
export const GREATEST_COST = 1e290

/** The most by which a sum of a rough cost and some logarithms is off, if their sizes add up to this. */
export const roughError = (size: number): number => 1e-12 * size

const lowered = (cost: number, epsilon: number) =>
  cost < Infinity ? Math.min(cost, GREATEST_COST * epsilon) : Infinity

function squareOfDifference(x: number, y: number): Precise {
  const difference = subtract(precise(x), precise(y))
  return multiply(difference, difference)
}

function preciseCosts(geometry: Geometry): Table['at'] {
  if (!isEuclidean(geometry)) {
    const cost = costFunction(geometry)
    return (i, j) => precise(lowered(cost(i, j), geometry.epsilon))
  }
  const [xs, ys] = [geometry.rows, geometry.columns].map((side) =>
    Array.from({ length: dimensionOf(side) }, (_, axis) => coordinateAlong(side, axis)),
  )
  const power = geometry.kind === 'pairwise' ? geometry.power : 2
  return (i, j) => {
    const square = xs.reduce((total, x, axis) => add(total, squareOfDifference(x(i), ys[axis](j))), ZERO)
    return power === 2 ? square : exp(scale(log(square), power / 2))
  }
}

function tableOf(rows: number, columns: number, epsilon: number, rough: Table['rough'], at: Table['at']): Table {
  return { rows, columns, rough: (i, j) => rough(i, j) / epsilon, at: (i, j) => divide(at(i, j), precise(epsilon)) }
}

function tabulationErrorOf(geometry: Geometry): number {
  if (geometry.kind === 'matrix') return geometry.tabulationError ?? 0
  if (geometry.kind === 'axes') return sum(geometry.axes.map(tabulationErrorOf))
  // With a size of 0, only the squares that underflow are left.
  return costError(geometry, 0, 0)
}

export function preciseKernel(priced: Geometry, rowCells?: Cells, columnCells?: Cells): PreciseKernel {
  const geometry = withGivenCosts(priced)
  const { epsilon } = geometry
  const [rowAt, columnAt] = [rowCells, columnCells].map((cells, side) =>
    Int32Array.from(pick(cells, sizeOf(side ? geometry.columns : geometry.rows), (cell) => cell)),
  )
  const error = (tabulationErrorOf(geometry) + 1e-300) / epsilon
  // A power goes through a logarithm of up to 700.
  const ofPower = geometry.kind === 'pairwise' && geometry.power !== 2 ? 700 : 0
  const roundings = ofPower + (geometry.kind === 'matrix' ? 1 : dimensionOf(geometry.rows))
  if (!isByAxes(geometry)) {
    const [rough, at] = [costFunction(geometry), preciseCosts(geometry)]
    const whole = tableOf(
      rowAt.length,
      columnAt.length,
      epsilon,
      (i, j) => rough(rowAt[i], columnAt[j]),
      (i, j) => at(rowAt[i], columnAt[j]),
    )
    return { ...whole, tables: [whole], cells: [undefined, undefined], costError: error, roundings }
  }
  const tables = geometry.rows.axes.map((xs, axis) => {
    const [ys, rough] = [geometry.columns.axes[axis], costAlong(geometry, axis)]
    const at: Table['at'] = (i, j) =>
      geometry.kind === 'axes' ? precise(rough(i, j)) : squareOfDifference(xs[i], ys[j])
    return tableOf(xs.length, ys.length, epsilon, rough, at)
  })
  const [is, js] = [rowAt, columnAt].map((cells, side) =>
    tables.map((_, axis) => cells.map(indexAlong(shapeOf(side ? geometry.columns : geometry.rows), axis))),
  )
  return {
    rows: rowAt.length,
    columns: columnAt.length,
    rough: (i, j) => tables.reduce((cost, table, axis) => cost + table.rough(is[axis][i], js[axis][j]), 0),
    at: (i, j) => tables.reduce((cost, table, axis) => add(cost, table.at(is[axis][i], js[axis][j])), ZERO),
    tables,
    cells: [rowCells, columnCells],
    costError: error,
    roundings,
  }
}

const flipped = ({ rows, columns, rough, at }: Table): Table => ({
  rows: columns,
  columns: rows,
  rough: (j, i) => rough(i, j),
  at: (j, i) => at(i, j),
})

export const transposed = (kernel: PreciseKernel): PreciseKernel => ({
  ...kernel,
  ...flipped(kernel),
  tables: kernel.tables.map(flipped),
  cells: [kernel.cells[1], kernel.cells[0]],
})

/** The terms in one product with K. */
export function termsOf(geometry: Geometry): number {
  if (!isByAxes(geometry)) return sizeOf(geometry.rows) * sizeOf(geometry.columns)
  const [rows, columns] = [shapeOf(geometry.rows), shapeOf(geometry.columns)]
  const cells = productOf(rows.map((length, axis) => Math.max(length, columns[axis])))
  return cells * sumOver(rows.length, (axis) => Math.min(rows[axis], columns[axis]))
}

/**
 * For each row, a reduction over the columns, one table after another. `reducerFor` gets a row of a table, and gives what
 * reduces one line of values against that row. `empty` stands on the columns that were not chosen.
 */
export function reduceByTables<T>(
  { tables, cells: [rowCells, columnCells] }: PreciseKernel,
  values: readonly T[],
  empty: T,
  reducerFor: (table: Table, row: number) => (line: readonly T[]) => T,
): readonly T[] {
  const spread = new Array<T>(productOf(tables.map(({ columns }) => columns))).fill(empty)
  values.forEach((value, j) => (spread[columnCells?.[j] ?? j] = value))
  // Each pass reduces the fastest axis, and writes its rows as the slowest.
  const reduced = tables.reduceRight((field, table) => {
    const { rows, columns } = table
    const lines = Array.from({ length: field.length / columns }, (_, n) => field.slice(n * columns, (n + 1) * columns))
    return Array.from({ length: rows }, (_, row) => lines.map(reducerFor(table, row))).flat(1) as T[]
  }, spread)
  return rowCells ? Array.from(rowCells, (cell) => reduced[cell]) : reduced
}

/** log K x, from log x. */
export const logApply = (kernel: PreciseKernel, logs: readonly Precise[]): readonly Precise[] =>
  reduceByTables(kernel, logs, LOG_ZERO, ({ columns, rough, at }, row) => {
    const costs = tabulate(columns, (j) => Math.min(rough(row, j), GREATEST_COST))
    const known = new Array<Precise | undefined>(columns)
    return (line) => {
      let floor = -Infinity
      for (let j = 0; j < columns; j++) {
        const x = line[j][0]
        floor = Math.max(floor, x - costs[j] - roughError(Math.abs(x) + Math.abs(costs[j])))
      }
      const terms: Precise[] = []
      for (let j = 0; j < columns; j++) {
        const x = line[j][0]
        if (x - costs[j] + roughError(Math.abs(x) + Math.abs(costs[j])) >= floor + LOG_NEGLIGIBLE)
          terms.push(subtract(line[j], (known[j] ??= at(row, j))))
      }
      return logSumExp(terms)
    }
  })
