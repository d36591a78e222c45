// Where a plan sends each position on average, from its potential alone.
import { apply, fromLogs, kernel, over, transpose, type Field } from '../../fields/algebra.js'
import type { Geometry } from '../../geometry/geometry.js'
import { costError, costSize, spanAlong } from '../../geometry/range.js'
import type { Vector } from '../../measures/checks.js'
import { refuse } from '../../measures/errors.js'
import { occupiedPart, pick, type Cells } from '../../measures/occupied.js'
import { coordinateAlong, dimensionOf, type Positioned } from '../../measures/positions.js'
import { sizeOf } from '../../measures/support.js'
import { extremes, tabulate } from '../../measures/vectors.js'
import { kernelNumbers } from '../run/footprint.js'
import { downloadAll, scoped, store } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { coordinateFields, meanOf } from '../transport/conditional.js'

/** A plan's scaling on the occupied cells of one measure. */
export interface Scaling {
  readonly cells: Cells
  readonly field: Field
}

export interface Means {
  readonly coordinates: Float64Array
  /** Of the bounding box of the cells that were averaged. */
  readonly diagonal: number
  /** The most by which rounding moves a mean. */
  readonly rounding: number
}

/** No mass has a larger logarithm. */
const LARGEST_LOG_MASS = 745
/** The shares of a row are made of logarithms as large as cost/ε. Past this they would not even sum to 1. */
const COARSEST_SHARES = 0.01

/** A few products with K never repay building a table. They repay a lattice only if both sides have more points than this. */
const FEW_POINTS = 1024

const briefKernel = (geometry: Geometry, rows: Cells, columns: Cells) =>
  kernel(geometry, rows, columns, Math.min(sizeOf(geometry.rows), sizeOf(geometry.columns)) <= FEW_POINTS)

/** a = α e^(f/ε) */
export function scalingFor(masses: Vector, f: Vector, epsilon: number): Scaling {
  const { cells, logMasses } = occupiedPart(masses)
  const exponents = pick(cells, masses.length, (cell) => f[cell] / epsilon)
  return { cells, field: fromLogs(logMasses().map((log, i) => log + exponents[i])) }
}

/** b = β / Kᵀa */
export function facing(geometry: Geometry, a: Scaling, beta: Vector): Scaling {
  const { cells, logMasses } = occupiedPart(beta)
  return { cells, field: over(fromLogs(logMasses()), apply(transpose(briefKernel(geometry, a.cells, cells)), a.field)) }
}

/** Point by point, as in a cloud. */
export function coordinatesOf(support: Positioned): Vector {
  if (support.kind === 'cloud') return support.coordinates
  const along = support.axes.map((_, axis) => coordinateAlong(support, axis))
  return tabulate(sizeOf(support) * along.length, (i) => along[i % along.length](Math.floor(i / along.length)))
}

export const meansNumbers = (geometry: Geometry): number =>
  kernelNumbers(geometry) +
  (dimensionOf(geometry.rows as Positioned) + 4) * (sizeOf(geometry.rows) + sizeOf(geometry.columns))

/** Σ_j K(x, y_j) b_j y_j / Σ_j K(x, y_j) b_j, at each row x of the geometry. */
export function* meansOn(run: Run, geometry: Geometry, { cells, field: scaling }: Scaling): Steps<Means> {
  const [columns, { epsilon }, size] = [geometry.columns as Positioned, geometry, costSize(geometry)]
  const shareError = run.arithmetic.rounding(2 * (size / epsilon + LARGEST_LOG_MASS), geometry)
  if (shareError > COARSEST_SHARES)
    refuse(
      'Unsupported',
      `costs reach ${size}, so many times epsilon (${epsilon}) that rounding would decide the map; ` +
        'raise epsilon, or leave the farthest positions out',
    )
  const dimension = dimensionOf(columns)
  const spans = Array.from({ length: dimension }, (_, axis) => spanAlong(columns, cells, axis))
  const centre = spans.map(([low, high]) => low / 2 + high / 2)
  const diagonal = spans.reduce((length, [low, high]) => Math.hypot(length, high - low), 0)
  const offsets = yield* scoped(run, () => {
    const K = briefKernel(geometry, undefined, cells)
    const overRows = { K, scaling, sums: apply(K, scaling) }
    const means = coordinateFields(columns, cells, centre).map((y) => meanOf(y, overRows))
    return downloadAll(run, store(run, means))
  })
  const coordinates = new Float64Array(sizeOf(geometry.rows) * dimension)
  offsets.forEach((along, axis) => along.forEach((y, i) => (coordinates[i * dimension + axis] = centre[axis] + y)))

  const farthest = extremes(spans.flat().map(Math.abs))[1] * Math.sqrt(dimension)
  const exponentError = costError(geometry, size, run.arithmetic.precision) / epsilon
  return { coordinates, diagonal, rounding: 4 * (diagonal * (shareError + exponentError) + Number.EPSILON * farthest) }
}
