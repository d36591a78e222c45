import type { Either } from 'fp-ts/lib/Either.js'
import { checkCount, checkList, checkNumbers, checkRows, isRecord, show, type Numbers, type Vector } from './checks.js'
import { attempt, invalid, refuse, type Refusal } from './errors.js'
import { productOf, sameNumbers, tabulate } from './vectors.js'

/** For each axis the length after which it comes round again, or `null` if it is straight. */
export type Periods = readonly (number | null)[]

/** The product of its axes. Cells are numbered with the last axis fastest. */
export interface Grid {
  readonly kind: 'grid'
  readonly axes: readonly Vector[]
  readonly periods?: Periods
}

/** Points in any position; point i is `coordinates[i * dimension]` onwards. */
export interface Cloud {
  readonly kind: 'cloud'
  readonly dimension: number
  readonly coordinates: Vector
  readonly periods?: Periods
}

/** Bins with no position, for use with a cost matrix. */
export interface Bins {
  readonly kind: 'bins'
  readonly size: number
}

export type Support = Grid | Cloud | Bins

/** 2²⁷: one float64 array of that length fills 1 GiB. */
export const MAX_CELLS = 2 ** 27

export function checkCells(name: string, cells: number): void {
  if (cells > MAX_CELLS) refuse('TooLarge', `${name} has ${cells} cells; the limit is ${MAX_CELLS}`)
}

function checkAxes(name: string, value: unknown): readonly Numbers[] {
  const axes = Array.from(checkList(name, value), (axis, a) => checkNumbers(`${name}[${a}]`, axis))
  axes.forEach((axis, a) => {
    for (let i = 1; i < axis.length; i++) {
      if (axis[i] <= axis[i - 1]) {
        invalid(`${name}[${a}] must increase, but ${axis[i]} follows ${axis[i - 1]}; sort it, or use a point cloud`)
      }
    }
  })
  checkCells('the grid', productOf(axes.map((axis) => axis.length)))
  return axes
}

/** The grid with these increasing axes, which may be uneven and of different lengths. */
export const grid = (axes: readonly Numbers[]): Either<Refusal, Grid> =>
  attempt(() => ({ kind: 'grid', axes: checkAxes('axes', axes).map((axis) => Float64Array.from(axis)) }))

/**
 * Evenly spaced cells. `extents` gives each axis its first and last coordinate.
 * Without it cells are square and the longest axis spans [0, 1].
 */
export const regularGrid = (shape: Numbers, extents?: readonly Numbers[]): Either<Refusal, Grid> =>
  attempt(() => {
    const lengths = Array.from(checkList('shape', shape), (length, a) => checkCount(`shape[${a}]`, length))
    checkCells('the grid', productOf(lengths))
    if (extents === undefined) {
      const steps = Math.max(...lengths, 2) - 1
      return { kind: 'grid', axes: lengths.map((length) => tabulate(length, (i) => i / steps)) }
    }
    const ends = checkRows('extents', extents)
    if (ends.length !== lengths.length || ends[0].length !== 2) {
      invalid(`extents must hold one [first, last] pair for each of the ${lengths.length} axes`)
    }
    const axes = lengths.map((length, a) =>
      tabulate(length, (i) => ends[a][0] + ((ends[a][1] - ends[a][0]) * i) / Math.max(length - 1, 1)),
    )
    checkAxes('extents', axes)
    return { kind: 'grid', axes }
  })

/** The cloud of these points, one array of coordinates a point. Points may repeat. */
export const cloud = (points: readonly Numbers[]): Either<Refusal, Cloud> =>
  attempt(() => {
    const rows = checkRows('points', points)
    const dimension = rows[0].length
    const coordinates = new Float64Array(rows.length * dimension)
    rows.forEach((point, i) => coordinates.set(point, i * dimension))
    return { kind: 'cloud', dimension, coordinates }
  })

function checkPeriods(name: string, value: unknown, support: Grid | Cloud): Periods {
  const [periods, count] = [checkList(name, value), support.kind === 'grid' ? support.axes.length : support.dimension]
  if (periods.length !== count)
    invalid(
      `${name} has ${periods.length} entries for ${count} axes; give each axis its period, or null if it is straight`,
    )
  return Array.from(periods, (period, a) =>
    period === null || (typeof period === 'number' && period >= 1e-100 && period <= 1e100)
      ? period
      : invalid(`${name}[${a}] must be null or a number from 1e-100 to 1e100, but is ${show(period)}`),
  )
}

/** The same positions with some axes bent into circles, such as `[360]` for degrees or `[null, 24]` for a height and an hour. */
export const periodic = <S extends Grid | Cloud>(support: S, periods: Periods): Either<Refusal, S> =>
  attempt(() => {
    if (checkSupport<Support>('support', support).kind === 'bins') invalid('bins have no axes, and so no periods')
    return { ...support, periods: checkPeriods('periods', periods, support) }
  })

/** None unless some axis is a circle. */
export const periodsOf = (support: Support): Periods | undefined =>
  support.kind !== 'bins' && support.periods?.some((period) => period !== null) ? support.periods : undefined

export const samePeriods = (left: Support, right: Support): boolean =>
  String(periodsOf(left)) === String(periodsOf(right))

/** For whatever takes means of positions, or needs the cost with no ε. */
export function checkStraight(supports: readonly Support[], what: string, advice: string): void {
  if (supports.some(periodsOf)) refuse('Unsupported', `${what} takes no periods; ${advice}`)
}

/** `size` bins with no position. */
export const bins = (size: number): Either<Refusal, Bins> => attempt(() => checkSupport('bins', { kind: 'bins', size }))

/** Supports are plain data that anyone can build or change, so each public function checks them anew. */
export function checkSupport<S extends Support>(name: string, support: S): S {
  const kind = isRecord(support) ? support.kind : undefined
  if (kind !== 'grid' && kind !== 'cloud' && kind !== 'bins') {
    invalid(`${name} must come from grid, regularGrid, cloud or bins, but is ${show(support)}`)
  }
  if (support.kind === 'grid') checkAxes(`${name}.axes`, support.axes)
  if (support.kind === 'cloud') {
    checkCount(`${name}.dimension`, support.dimension)
    checkNumbers(`${name}.coordinates`, support.coordinates)
  }
  if (support.kind !== 'bins' && support.periods !== undefined)
    checkPeriods(`${name}.periods`, support.periods, support)
  checkCells(name, checkCount(`the size of ${name}`, sizeOf(support)))
  return support
}

export const shapeOf = (support: Grid): number[] => support.axes.map((axis) => axis.length)

export function sizeOf(support: Support): number {
  if (support.kind === 'grid') return support.axes.reduce((cells, { length }) => cells * length, 1)
  return support.kind === 'cloud' ? support.coordinates.length / support.dimension : support.size
}

export function sameSupport(left: Support, right: Support): boolean {
  if (!samePeriods(left, right)) return false
  if (left.kind === 'grid' && right.kind === 'grid') {
    return left.axes.length === right.axes.length && left.axes.every((axis, a) => sameNumbers(axis, right.axes[a]))
  }
  if (left.kind === 'cloud' && right.kind === 'cloud') {
    return left.dimension === right.dimension && sameNumbers(left.coordinates, right.coordinates)
  }
  return left.kind === 'bins' && right.kind === 'bins' && left.size === right.size
}
