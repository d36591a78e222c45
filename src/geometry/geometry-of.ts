import { invalid, refuse } from '../measures/errors.js'
import { dimensionOf } from '../measures/positions.js'
import { periodsOf, samePeriods, sizeOf, type Support } from '../measures/support.js'
import { onCircles } from './circles.js'
import type { Cost } from './cost.js'
import type { Geometry } from './geometry.js'
import { costBounds } from './range.js'

/** Keeps every sum and product of logarithms far from overflow. */
export const MAX_COST_OVER_EPSILON = 1e100

function unchecked(rows: Support, columns: Support, cost: Cost, epsilon: number): Geometry {
  if ('matrix' in cost) {
    const { matrix } = cost
    if (matrix.length !== sizeOf(rows) || matrix[0].length !== sizeOf(columns)) {
      invalid(
        `cost is ${matrix.length}×${matrix[0].length}, but the measures need ${sizeOf(rows)}×${sizeOf(columns)}: ` +
          'a row for each cell of the first measure or of an input, a column for each of the other side',
      )
    }
    return { kind: 'matrix', epsilon, rows, columns, matrix }
  }
  if (rows.kind === 'bins' || columns.kind === 'bins') {
    invalid('bins have no position; give cost: { matrix }, or put the measure on a grid or a cloud')
  }
  if (dimensionOf(rows) !== dimensionOf(columns)) {
    invalid(`the supports have dimensions ${dimensionOf(rows)} and ${dimensionOf(columns)}; they must be equal`)
  }
  const periods = periodsOf(rows)
  if (!samePeriods(rows, columns)) {
    const [left, right] = [rows, columns].map((side) => JSON.stringify(periodsOf(side)) ?? 'none')
    invalid(`the supports have the periods ${left} and ${right}; give both the same, with periodic`)
  }
  if (periods && cost.power !== 2)
    refuse(
      'Unsupported',
      `periods are for the squared distance, not for power ${cost.power}; pass that cost as a matrix`,
    )
  if (periods) return onCircles(rows, columns, periods, epsilon)
  if (rows.kind === 'grid' && columns.kind === 'grid' && cost.power === 2 && rows.axes.length > 1) {
    return { kind: 'separable', epsilon, rows, columns }
  }
  return { kind: 'pairwise', epsilon, rows, columns, power: cost.power }
}

export function geometryOf(rows: Support, columns: Support, cost: Cost, epsilon: number): Geometry {
  const geometry = unchecked(rows, columns, cost, epsilon)
  const largest = Math.max(...costBounds(geometry).map(Math.abs))
  if (largest === Infinity && 'matrix' in cost)
    refuse('Unsupported', 'this solver takes no forbidden moves, but cost holds Infinity; give them a finite cost')
  if (!(largest / epsilon <= MAX_COST_OVER_EPSILON)) {
    refuse('Unsupported', `costs reach ${largest}, over 1e100 times epsilon (${epsilon}); raise epsilon or lower them`)
  }
  return geometry
}
