// The cost over ε, as floats. Bounds are proved for those very floats, and then widened by how far they can be off.
import { arcBetween, circleError, logOfWrapping } from './circle.js'
import { exp, log, U } from './elementary.js'
import { down, exactly, plus, sum, up, type Interval } from './interval.js'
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
  /** What a forbidden move that has a finite cost costs at least. */
  readonly wall: number
}

/** The sum of its tables. Cells are numbered with the last table fastest. */
export interface Cost {
  readonly tables: readonly Table[]
  /** No allowed entry is further than this from the true C/ε. */
  readonly error: number
}

/** No sum of numbers this large overflows. */
export const LARGEST = 1e150

const upTo = (count: number) => Array.from({ length: count }, (_, i) => i)

/** Of the allowed entries between these cells: their least, their greatest, and the most that they differ in one column. */
function survey({ at }: Table, rows: readonly number[], columns: readonly number[]) {
  let [least, greatest, spread, forbids] = [Infinity, -Infinity, 0, false]
  for (const j of columns) {
    let [low, high] = [Infinity, -Infinity]
    for (const i of rows) {
      const entry = at(i, j)
      if (entry === Infinity) forbids = true
      else [low, high] = [Math.min(low, entry), Math.max(high, entry)]
    }
    ;[least, greatest, spread] = [Math.min(least, low), Math.max(greatest, high), Math.max(spread, up(high - low))]
  }
  return { least, greatest, spread, forbids }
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
  const [least, forbids] = [total('least')[0], parts.some((part) => part.forbids)]
  return { least, range: up(total('greatest')[1] - least), spread: total('spread')[1], forbids }
}

export const entryOf = ({ tables }: Cost, row: number, column: number): Interval =>
  tables
    .map(({ at }, t) => exactly(at(indexIn(tables, 'rows', t, row), indexIn(tables, 'columns', t, column))))
    .reduce(plus)

export const transposed = ({ tables, error }: Cost): Cost => ({
  tables: tables.map(({ rows, columns, at, wall }) => ({ rows: columns, columns: rows, at: (j, i) => at(i, j), wall })),
  error,
})

const TOO_LARGE = `cost/epsilon passes ${LARGEST}; raise epsilon`

/** Entries from `forbiddenFrom` up are forbidden moves. Only those that dwarf all the others may be. */
export function matrixCost(matrix: Rows, epsilon: number, forbiddenFrom: number, leastScale: number): Cost {
  let size = 0
  for (const row of matrix) for (const entry of row) if (entry < forbiddenFrom) size = Math.max(size, Math.abs(entry))
  if (!(forbiddenFrom >= 1e10 * (Math.max(size, leastScale) || 1)))
    refuse(`witness.forbiddenFrom is ${forbiddenFrom}, but must be 1e10 times epsilon and every cost under it`)
  if (!(size / epsilon <= LARGEST)) refuse(TOO_LARGE, 'Unsupported')
  const at = (i: number, j: number) => (matrix[i][j] < forbiddenFrom ? matrix[i][j] / epsilon : Infinity)
  const wall = forbiddenFrom === Infinity ? Infinity : down(Math.min(forbiddenFrom / epsilon, LARGEST))
  return { tables: [{ rows: matrix.length, columns: matrix[0].length, at, wall }], error: up(2 * U * (size / epsilon)) }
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

/** ‖x − y‖^power. Along an axis with a period, the square gives way to the wrapped cost. */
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
    const table = { rows: xs.length, columns: ys.length, at, wall: Infinity }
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
  return { tables, error }
}
