// The cost over ε, as floats. Between positions, bounds are proved for those very floats, and then widened by how far
// they can be off. Each entry of a matrix is an interval of its own, so that a large one does not widen the others.
import { arcBetween, circleError, logOfWrapping } from './circle.js'
import { exp, log, U } from './elementary.js'
import { exactly, plus, sum, up, type Interval } from './interval.js'
import { refuse } from './refusal.js'

type Rows = readonly (readonly number[])[]

export type Positions = ({ readonly axes: Rows } | { readonly points: Rows }) & {
  /** For each axis its period, or `null`. */
  readonly periods?: readonly (number | null)[]
}

/** One axis of a grid, or all of any other cost. */
export interface Table {
  readonly rows: number
  readonly columns: number
  /** `Infinity` for a forbidden move. */
  at(row: number, column: number): number
  /** The number that `at` stands for is within this share of it. */
  readonly relativeError: number
}

/** The sum of its tables. Cells are numbered with the last table fastest. */
export interface Cost {
  readonly tables: readonly Table[]
  /** No sum of the numbers that the tables stand for is further than this from the true C/ε. */
  readonly error: number
  readonly isMatrix: boolean
}

/** No sum of numbers this large overflows. */
export const LARGEST = 1e150

const upTo = (count: number) => Array.from({ length: count }, (_, i) => i)

/** A number below (−1) or above (1) the one that an entry of a table stands for. */
export const endOf = (entry: number, relativeError: number, side: -1 | 1): number =>
  entry === Infinity ? entry : entry + side * relativeError * Math.abs(entry)

/** Of the entries between these cells: their least, their greatest, and the most that they differ in one column. */
function survey({ at, relativeError }: Table, rows: readonly number[], columns: readonly number[]) {
  let [least, greatest, spread] = [Infinity, -Infinity, 0]
  for (const j of columns) {
    let [low, high] = [Infinity, -Infinity]
    for (const i of rows) {
      const entry = at(i, j)
      ;[low, high] = [Math.min(low, entry), Math.max(high, entry)]
    }
    ;[low, high] = [endOf(low, relativeError, -1), endOf(high, relativeError, 1)]
    const difference = high === Infinity ? high : up(high - low)
    ;[least, greatest, spread] = [Math.min(least, low), Math.max(greatest, high), Math.max(spread, difference)]
  }
  return { least, greatest, spread }
}

/** A cell's index in table t. */
const indexIn = (tables: readonly Table[], side: 'rows' | 'columns', t: number, cell: number) =>
  Math.floor(cell / tables.slice(t + 1).reduce((stride, table) => stride * table[side], 1)) % tables[t][side]

/** `survey`, for a whole cost. */
export function extentOf({ tables }: Cost, rows: readonly number[], columns: readonly number[]) {
  const parts = tables.map((table, t) => {
    const used = (side: 'rows' | 'columns', cells: readonly number[]) => [
      ...new Set(cells.map((cell) => indexIn(tables, side, t, cell))),
    ]
    return survey(table, used('rows', rows), used('columns', columns))
  })
  const total = (name: 'least' | 'greatest' | 'spread') => sum(parts.length, (t) => exactly(parts[t][name]))
  const [least] = total('least')
  return { least, range: up(total('greatest')[1] - least), spread: total('spread')[1] }
}

export function entryOf({ tables }: Cost, row: number, column: number): Interval {
  let total: Interval | undefined
  for (let [t, i, j] = [tables.length - 1, row, column]; t >= 0; t--) {
    const { rows, columns, at, relativeError } = tables[t]
    const entry = at(i % rows, j % columns)
    const term: Interval = [endOf(entry, relativeError, -1), endOf(entry, relativeError, 1)]
    total = total ? plus(total, term) : term
    ;[i, j] = [Math.floor(i / rows), Math.floor(j / columns)]
  }
  return total ?? exactly(0)
}

export const transposed = (cost: Cost): Cost => ({
  ...cost,
  tables: cost.tables.map(({ rows, columns, at, relativeError }) => ({
    rows: columns,
    columns: rows,
    at: (j, i) => at(i, j),
    relativeError,
  })),
})

const TOO_LARGE = `cost/epsilon passes ${LARGEST}; raise epsilon`

/** One rounding for the division by ε, one for taking an end of the interval, and one to spare. */
const MATRIX_ERROR = 3 * U
/** A quotient that underflows is off by less than this. */
const UNDERFLOW_ERROR = 1e-300

/** Every finite entry is paid in full. One whose quotient overflows stands for anything up to `Infinity`. */
export function matrixCost(matrix: Rows, epsilon: number): Cost {
  if (matrix.some((row) => row.some((entry) => entry / epsilon < -LARGEST))) refuse(TOO_LARGE, 'Unsupported')
  const at = (i: number, j: number) =>
    matrix[i][j] === Infinity ? Infinity : Math.min(matrix[i][j] / epsilon, Number.MAX_VALUE)
  const table = { rows: matrix.length, columns: matrix[0].length, at, relativeError: MATRIX_ERROR }
  return { tables: [table], error: UNDERFLOW_ERROR, isMatrix: true }
}

const pointsOf = (positions: Positions): Rows =>
  'points' in positions
    ? positions.points
    : positions.axes.reduce<Rows>((heads, axis) => heads.flatMap((head) => axis.map((x) => [...head, x])), [[]])

/** The pairs of point lists whose costs add up: one for each axis where the cost is separable. */
const factorsOf = (from: Positions, to: Positions, power: number): (readonly [Rows, Rows])[] =>
  'axes' in from && 'axes' in to && power === 2
    ? from.axes.map((axis, a) => [axis.map((x) => [x]), to.axes[a].map((y) => [y])])
    : [[pointsOf(from), pointsOf(to)]]

/** ‖x − y‖^power. Along an axis with a period, the wrapped cost replaces the square. */
export function distanceCost(from: Positions, to: Positions, power: number, epsilon: number): Cost {
  const raised = (square: number) =>
    power === 2 || square === 0 ? square : exp((power / 2) * log(Math.max(square, 1e-300)))
  let error = 0
  const tables = factorsOf(from, to, power).map(([xs, ys], t, all): Table => {
    const periods = xs[0].map((_, a) => from.periods?.[all.length > 1 ? t : a] ?? 0)
    const coordinates = [xs, ys].flat(2).map(Math.abs)
    if (coordinates.some((x) => x > 1e140)) refuse('a coordinate passes 1e140; choose a larger unit', 'Unsupported')
    function at(i: number, j: number): number {
      let [square, wrapping] = [0, 0]
      for (let a = 0; a < xs[i].length; a++) {
        const apart = periods[a] ? arcBetween(xs[i][a], ys[j][a], periods[a]) : xs[i][a] - ys[j][a]
        square += apart * apart
        if (periods[a]) wrapping += logOfWrapping(apart, periods[a], epsilon)
      }
      return Math.min(raised(square) / epsilon - wrapping, Number.MAX_VALUE)
    }
    const table = { rows: xs.length, columns: ys.length, at, relativeError: 0 }
    const { greatest } = survey(table, upTo(xs.length), upTo(ys.length))
    if (!(greatest <= LARGEST)) refuse(TOO_LARGE, 'Unsupported')
    const roundings = xs[0].length + 4 + (power === 2 ? 0 : 32 + 18 * Math.abs(log(greatest * epsilon || 1)))
    const underflow = coordinates.some((x) => x > 0 && x < 1e-130) ? raised(1e-290) / epsilon : 0
    const ofCircles = periods.reduce(
      (total, period, a) =>
        total +
        (period &&
          circleError(
            [...xs, ...ys].map((point) => point[a]),
            period,
            epsilon,
          )),
      0,
    )
    error = up(error + 1.01 * (roundings * U * (Math.max(greatest, 0) + ofCircles) + underflow) + 1e-300)
    return table
  })
  return { tables, error, isMatrix: false }
}
