import fc from 'fast-check'
import { bins, cloud, grid, unwrap } from '../../src/index.js'
import { combinations, costsBetween } from '../harness/dense.js'
import { exactly } from './numbers.js'

// Coordinates are multiples of 1/64, so that shifting them is exact.
const coordinate = fc.integer({ min: 0, max: 64 }).map((step) => step / 64)

const axis = (longest: number) =>
  fc.oneof(
    fc.integer({ min: 1, max: longest }).map((length) => Array.from({ length }, (_, i) => i / 8)),
    fc.uniqueArray(coordinate, { minLength: 1, maxLength: longest }).map((values) => values.toSorted((x, y) => x - y)),
  )

export const onGrid = (axes) => ({ axes, points: combinations(axes), support: unwrap(grid(axes)) })
export const onCloud = (points) => ({ points, support: unwrap(cloud(points)) })

/** Oblong and uneven, down to one cell, with about `cells` at most. */
export const grids = (dimension: number, cells: number) =>
  exactly(dimension, axis(Math.max(2, Math.floor(cells ** (1 / dimension))))).map(onGrid)

/** Points may repeat. */
export const clouds = (dimension: number, cells: number) =>
  fc.array(exactly(dimension, coordinate), { minLength: 1, maxLength: Math.min(cells, 9) }).map(onCloud)

export const dimensions = fc.integer({ min: 1, max: 3 })
export const powers = fc.oneof(fc.constant(2), fc.constantFrom(2, 1, 0.5, 1.5))

/** Rows and columns with the cost between them, both as an option and as a whole matrix. `reach` is at least max |C| and its range. */
function space(rows, columns, cost, costs) {
  const entries = [0, ...costs.flat()]
  return { rows, columns, cost, costs, reach: Math.max(...entries) - Math.min(...entries) }
}

export function positioned(rows, columns, power) {
  // The solvers bound the cost by the box round the points.
  const corners = [Math.min, Math.max].map((end) =>
    rows.points[0].map((_, a) => end(...[...rows.points, ...columns.points].map((point) => point[a]))),
  )
  return {
    ...space(rows, columns, { power }, costsBetween(rows.points, columns.points, power)),
    reach: costsBetween(corners, corners, power)[0][1],
  }
}

export const onBins = (matrix) =>
  space({ support: unwrap(bins(matrix.length)) }, { support: unwrap(bins(matrix[0].length)) }, { matrix }, matrix)

const places = (dimension: number, cells: number) => fc.oneof(grids(dimension, cells), clouds(dimension, cells))

export const gridSpaces = (cells = 25, power = powers) =>
  fc
    .tuple(
      dimensions.chain((dimension) => grids(dimension, cells)),
      power,
    )
    .map(([place, p]) => positioned(place, place, p))

export const positionedSpaces = (cells = 25, power = powers) =>
  fc
    .tuple(
      dimensions.chain((dimension) => places(dimension, cells)),
      power,
    )
    .map(([place, p]) => positioned(place, place, p))

/** One support with a positive semi-definite kernel: where S_ε has a meaning. Adding u_i + u_j to a cost keeps it so. */
export const debiasableSpaces = (cells = 25) =>
  fc.oneof(
    { weight: 4, arbitrary: positionedSpaces(cells) },
    positionedSpaces(cells).chain(({ costs }) =>
      exactly(costs.length, coordinate).map((u) =>
        onBins(costs.map((row, i) => row.map((cost, j) => cost + (u[i] + u[j] - 0.5)))),
      ),
    ),
  )

export const twoSupportSpaces = (cells = 25) =>
  dimensions
    .chain((dimension) => fc.tuple(places(dimension, cells), places(dimension, cells), powers))
    .map((parts) => positioned(...parts))

/** Any cost: also oblong and asymmetric matrices with negative entries, and two different supports. */
export function anySpaces(cells = 25) {
  const side = fc.integer({ min: 1, max: Math.min(cells, 6) })
  const matrices = fc.tuple(side, side).chain(([rows, columns]) =>
    exactly(
      rows,
      exactly(
        columns,
        coordinate.map((x) => x - 0.25),
      ),
    ),
  )
  return fc.oneof(debiasableSpaces(cells), matrices.map(onBins), twoSupportSpaces(cells))
}
