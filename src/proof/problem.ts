// From untrusted JSON to measures and costs.
import type { Input } from './barycenter.js'
import { distanceCost, LARGEST, matrixCost, type Cost, type Positions } from './cost.js'
import type { ProofProblem, Witness } from './format.js'
import { exactly, log, minus, over, sum, type Interval } from './interval.js'
import { measureOf, type Measure } from './measure.js'
import { fieldsOf } from './outline.js'
import { refuse, shown } from './refusal.js'

/**
 * Terms in one product with K, summed over the measures. This limits the time that a proof can demand of the checker.
 */
const MAX_TERMS = 2 ** 32
/** Cells in all the measures. This limits the memory that a proof can demand of the checker. */
const MAX_CELLS = 2 ** 23

export function listOf<A>(
  name: string,
  value: unknown,
  entry: (item: unknown, name: string) => A,
  length?: number,
): A[] {
  if (!Array.isArray(value) || value.length !== (length ?? (value.length || 1)))
    refuse(`${name} must be an array of ${length ?? 'some'} entries`)
  return Array.from(value, (item, i) => entry(item, `${name}[${i}]`))
}

export function numberOf(value: unknown, name: string, least = -Number.MAX_VALUE, most = Number.MAX_VALUE): number {
  if (typeof value === 'number' && value >= least && value <= most) return value
  const range = Number.isFinite(value) ? ` from ${least} to ${most}` : ''
  return refuse(`${name} must be a number${range}, but is ${shown(value)}`)
}

export const logsOf = (name: string, value: unknown, length: number): number[] =>
  listOf(name, value, (item, at) => (item === null ? -Infinity : numberOf(item, at, -LARGEST, LARGEST)), length)

/** They must sum to 1, unless there is a ρ. */
export function massesOf(name: string, value: unknown, length: number, ofAnyMass = false): Measure {
  const [least, most] = ofAnyMass ? [1e-300, 1e300] : [0.999998, 1.000002]
  const masses = listOf(name, value, (item, at) => numberOf(item, at, 0, 2 * most), length)
  numberOf(sum(length, (i) => exactly(masses[i]))[0], `the sum of ${name}`, least, most)
  return measureOf(masses)
}

function tableOf(name: string, value: unknown, entry: (item: unknown, name: string) => number): number[][] {
  const width = listOf(name, value, (row) => (Array.isArray(row) && row.length) || 1)[0]
  return listOf(name, value, (row, at) => listOf(at, row, entry, width))
}

const POSITION_FIELDS = ['axes', 'points', 'periods']

function positionsOf(name: string, value: unknown): Positions {
  const { axes, points, periods } = fieldsOf(name, value, POSITION_FIELDS)
  if ((axes === undefined) === (points === undefined)) refuse(`${name} must have either axes or points`)
  const place =
    axes === undefined
      ? { points: tableOf(`${name}.points`, points, numberOf) }
      : { axes: listOf(`${name}.axes`, axes, (axis, at) => listOf(at, axis, numberOf)) }
  const periodOf = (item: unknown, at: string) => (item === null ? null : numberOf(item, at, 1e-100, 1e100))
  const given = listOf(`${name}.periods`, periods ?? Array(dimensionOf(place)).fill(null), periodOf, dimensionOf(place))
  return { ...place, periods: given }
}

const shapeOf = (place: Positions) => ('axes' in place ? place.axes.map((axis) => axis.length) : [place.points.length])
const product = (factors: readonly number[]) => factors.reduce((x, y) => x * y, 1)
const dimensionOf = (place: Positions) => ('axes' in place ? place.axes : place.points[0]).length

/** About how many terms one product with K has. */
export function termsBetween(rows: readonly number[], columns: readonly number[], isSeparable: boolean): number {
  if (!isSeparable) return product(rows) * product(columns)
  const longer = rows.map((length, a) => Math.max(length, columns[a]))
  return product(longer) * rows.reduce((total, length, a) => total + Math.min(length, columns[a]), 0)
}

/** A cell reaches halfway to its neighbours, and an end cell as far outwards as inwards. */
export function logVolumeOn(place: Positions | undefined): (cell: number) => Interval {
  if (!place || !('axes' in place) || place.axes.some((axis) => axis.some((x, i) => x <= axis[i - 1])))
    refuse('the lebesgue reference needs increasing axes')
  return (cell) =>
    sum(place.axes.length, (a) => {
      const axis = place.axes[a]
      const i = Math.floor(cell / product(shapeOf(place).slice(a + 1))) % axis.length
      const [before, after] = [Math.max(i - 1, 0), Math.min(i + 1, axis.length - 1)]
      if (after === before) return exactly(0)
      return log(over(minus(exactly(axis[after]), exactly(axis[before])), exactly(after - before)))
    })
}

/** Places are numbered as the measures are, and a barycenter's is the one after them. */
export interface Setting {
  /** 1 for `exact`. */
  readonly epsilon: number
  /** ρ/ε, for an unbalanced problem. */
  readonly r?: Interval
  /** None under a cost matrix. */
  readonly places: readonly Positions[]
  readonly sizes: readonly number[]
  readonly measures: readonly Measure[]
  cost(from: number, to: number): Cost
  /** If the cost is a matrix with entries that the witness calls forbidden, or that are `Infinity`. */
  readonly forbidden?: {
    isAllowed(row: number, column: number): boolean
    /** The greatest size of an allowed entry. */
    readonly allowedSize: number
  }
}

function forbiddenIn(matrix: readonly (readonly number[])[], from: number): Setting['forbidden'] {
  if (!matrix.some((row) => row.some((entry) => entry >= from))) return undefined
  let allowedSize = 0
  for (const row of matrix)
    for (const entry of row) if (entry < from) allowedSize = Math.max(allowedSize, Math.abs(entry))
  return { isAllowed: (i, j) => matrix[i][j] < from, allowedSize }
}

export function settingOf(problem: ProofProblem, { forbiddenFrom }: Witness): Setting {
  const isExact = problem.method === 'exact'
  if (isExact && problem.epsilon !== undefined) refuse('method exact has no epsilon')
  const epsilon = isExact ? 1 : numberOf(problem.epsilon, 'epsilon', Number.MIN_VALUE)
  const r =
    problem.rho === undefined
      ? undefined
      : over(exactly(numberOf(problem.rho, 'rho', 1e-9 * epsilon, 1e30 * epsilon)), exactly(epsilon))
  const given = listOf('measures', problem.measures, (masses) => masses, problem.task === 'barycenter' ? undefined : 2)
  const last = problem.task === 'barycenter' ? given.length : 1
  const measuresOn = (sizes: number[]) => given.map((masses, k) => massesOf(`measures[${k}]`, masses, sizes[k], !!r))

  const { cost: entries, ...positions } = fieldsOf('support', problem.support, [...POSITION_FIELDS, 'cost'])
  if (entries !== undefined) {
    if (Object.keys(positions).length > 0 || problem.supports !== undefined || problem.power !== undefined)
      refuse('a cost matrix has no positions')
    const matrix = tableOf('support.cost', entries, (x, at) =>
      x === 'Infinity' || x === Infinity ? Infinity : numberOf(x, at),
    )
    const from = (forbiddenFrom ?? Infinity) === Infinity ? Infinity : numberOf(forbiddenFrom, 'witness.forbiddenFrom')
    const [cost, forbidden] = [matrixCost(matrix, epsilon), forbiddenIn(matrix, from)]
    if (r && forbidden) refuse('rho takes no forbidden moves', 'Unsupported')
    const sizes = Array.from({ length: last + 1 }, (_, k) => (k < last ? matrix : matrix[0]).length)
    const square = () => (sizes[0] === sizes[last] ? cost : refuse('debiasing needs a square cost'))
    const measures = measuresOn(sizes)
    return { epsilon, r, places: [], sizes, measures, cost: (k, l) => (k === l ? square() : cost), forbidden }
  }

  const support = positionsOf('support', positions)
  const own = listOf(
    'supports',
    problem.supports ?? given.map(() => null),
    (x, at) => (x === null ? support : positionsOf(at, x)),
    given.length,
  )
  const places = [...own, support].slice(0, last + 1)
  if (places.some((place) => dimensionOf(place) !== dimensionOf(support))) refuse('the supports differ in dimension')
  const power = numberOf(problem.power ?? 2, 'power', Number.MIN_VALUE, 2)
  if (places.some(({ periods }) => String(periods) !== String(support.periods)))
    refuse('the supports differ in periods')
  if ((power !== 2 || isExact) && support.periods?.some(Boolean))
    refuse('periods are for power 2 and an epsilon', 'Unsupported')
  const sizes = places.map((place) => product(shapeOf(place)))
  const terms = (from: Positions, to: Positions) =>
    termsBetween(shapeOf(from), shapeOf(to), 'axes' in from && 'axes' in to && power === 2)
  const isDebiased = (problem.method ?? 'debiased') === 'debiased' && problem.task !== 'ot'
  const total = own.reduce((all, place) => all + terms(place, places[last]), 0)
  // A gap has no plan from an input to itself, but S_ε has one for each of its measures.
  const selves = !isDebiased ? [] : problem.task === 'barycenter' ? [support] : places
  const isTooLarge = (place: Positions) => terms(place, place) > MAX_TERMS
  if (total > MAX_TERMS || selves.some(isTooLarge) || sizes.reduce((x, y) => x + y) > MAX_CELLS)
    refuse(`the checker takes ${MAX_TERMS} terms a sweep and ${MAX_CELLS} cells in all; use fewer cells`, 'TooLarge')
  const cost = (k: number, l: number) => distanceCost(places[k], places[l], power, epsilon)
  return { epsilon, r, places, sizes, measures: measuresOn(sizes), cost }
}

/** Those of positive weight. */
export function inputsOf({ measures, cost }: Setting, weights: unknown): Input[] {
  const count = measures.length
  const { cells, masses } = massesOf('weights', weights ?? measures.map(() => 1 / count), count)
  return cells.map((index) => ({ index, weight: masses[index], measure: measures[index], cost: cost(index, count) }))
}
