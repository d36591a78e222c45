// exp(−arc²/ε) is not positive semi-definite, so it cannot be debiased. The wrapped kernel Σ_m exp(−(x − y + mT)²/ε) is.
// Its −ε log is the cost along an axis of period T, and is held in tables.
import type { Vector } from '../measures/checks.js'
import { refuse } from '../measures/errors.js'
import { coordinateAlong, dimensionOf, type Positioned } from '../measures/positions.js'
import { sizeOf, type Periods } from '../measures/support.js'
import { extremes, sum, tabulate } from '../measures/vectors.js'
import type { Geometry, MatrixGeometry } from './geometry.js'

/** The costs on a circle are tabulated, and this limits a table to 8,192 by 8,192 entries, or 512 MiB. */
const MAX_PAIRS = 2 ** 26
/** From this ε/T² on, the wrapped kernel is constant to 1e-18, by Poisson's formula. */
const FLAT = 4.3
/** e^−this is under one rounding. */
const NEGLIGIBLE = 42

/** For an arc from 0 to half the period. */
function wrappedCost(arc: number, period: number, epsilon: number): number {
  if (epsilon >= FLAT * period ** 2) return -epsilon * (Math.log(Math.PI * epsilon) / 2 - Math.log(period))
  let others = 0
  for (let way = period; way * (way - 2 * arc) < NEGLIGIBLE * epsilon; way += period)
    others += Math.exp((-way * (way - 2 * arc)) / epsilon) + Math.exp((-way * (way + 2 * arc)) / epsilon)
  return arc * arc - (others && epsilon * Math.log1p(others))
}

/** The same place within half a period of 0. No step of it rounds. */
function nearZero(x: number, period: number): number {
  const rest = x % period
  return Math.abs(rest) > period / 2 ? rest - Math.sign(rest) * period : rest
}

/** Adds one axis's costs to a matrix. Gives the size of the numbers that were rounded on the way. */
function addAxis(matrix: readonly Float64Array[], given: readonly Vector[], period: number | null, epsilon: number) {
  const [xs, ys] = given.map((values) => (period ? values.map((x) => nearZero(x, period)) : values))
  matrix.forEach((row, i) => {
    for (let j = 0; j < row.length; j++) {
      const apart = Math.abs(xs[i] - ys[j])
      row[j] += period ? wrappedCost(Math.min(apart, period - apart), period, epsilon) : apart * apart
    }
  })
  const [least, greatest] = extremes([...extremes(xs), ...extremes(ys)])
  const logs = period ? 8 + Math.abs(Math.log(period)) * +(epsilon >= FLAT * period ** 2) : 0
  return (greatest - least) ** 2 + epsilon * (period ? logs + Math.log1p((2 * Math.sqrt(epsilon)) / period) : 0)
}

function tabulated(rows: Positioned, columns: Positioned, periods: Periods, epsilon: number): MatrixGeometry {
  if (sizeOf(rows) * sizeOf(columns) > MAX_PAIRS) {
    refuse(
      'TooLarge',
      `with periods the costs are tabulated, and ${sizeOf(rows)}×${sizeOf(columns)} is over the limit of 8192×8192; ` +
        'use fewer points, or a grid, where the limit is for each axis',
    )
  }
  const matrix = Array.from({ length: sizeOf(rows) }, () => new Float64Array(sizeOf(columns)))
  const sizes = periods.map((period, a) =>
    addAxis(
      matrix,
      [rows, columns].map((side) => tabulate(sizeOf(side), coordinateAlong(side, a))),
      period,
      epsilon,
    ),
  )
  const tabulationError = Number.EPSILON * (dimensionOf(rows) + 8) * sum(sizes) + 1e-290
  return { kind: 'matrix', epsilon, rows, columns, matrix, tabulationError }
}

export function onCircles(rows: Positioned, columns: Positioned, periods: Periods, epsilon: number): Geometry {
  if (rows.kind !== 'grid' || columns.kind !== 'grid' || periods.length === 1)
    return tabulated(rows, columns, periods, epsilon)
  const axes = periods.map((period, a) =>
    tabulated({ kind: 'grid', axes: [rows.axes[a]] }, { kind: 'grid', axes: [columns.axes[a]] }, [period], epsilon),
  )
  return { kind: 'axes', epsilon, rows, columns, axes }
}
