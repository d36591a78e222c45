import * as E from 'fp-ts/lib/Either.js'
import { big, ONE, total, type Big, type Row } from './big.js'

/** A number stands for its shortest decimal. A string may have more digits. */
export type Digits = number | string

type Rows = readonly (readonly Digits[])[]

const isDigits = (value: unknown) =>
  Number.isFinite(value) || (typeof value === 'string' && /^-?\d+(\.\d+)?(e[-+]?\d{1,3})?$/.test(value))

interface Circles {
  /** For each axis its period, or `null`. */
  readonly periods?: readonly (Digits | null)[]
}

/** The fields that the request format has too. */
export interface OracleProblem {
  readonly support: (({ readonly axes: Rows } | { readonly points: Rows }) & Circles) | { readonly cost: Rows }
  /** The cost between positions is ‖x − y‖^power. Default 2. */
  readonly power?: number
  readonly measures: Rows
  readonly epsilon: Digits
  /** ρ: the unbalanced problem, between measures of any mass. */
  readonly rho?: Digits
}

export interface OracleError {
  readonly kind: 'InvalidInput' | 'TooLarge' | 'Unsupported'
  readonly message: string
}

/** A Newton step takes n³ operations on 50 digits. */
const MAX_CELLS = 128

class Stop extends Error {
  constructor(readonly error: OracleError) {
    super(error.message)
  }
}

export function stop(kind: OracleError['kind'], message: string): never {
  throw new Stop({ kind, message })
}

export function guarded<A>(body: () => A): E.Either<OracleError, A> {
  try {
    return E.right(body())
  } catch (thrown) {
    if (thrown instanceof Stop) return E.left(thrown.error)
    throw thrown
  }
}

function tableOf(name: string, rows: Rows, rectangular = true): Big[][] {
  const isRow = (row: unknown) =>
    Array.isArray(row) && row.length > 0 && row.every(isDigits) && (!rectangular || row.length === rows[0].length)
  if (!Array.isArray(rows) || rows.length === 0 || !rows.every(isRow))
    stop('InvalidInput', `${name} must be plain arrays of finite numbers${rectangular ? ', all of one length' : ''}`)
  checkSize(Math.max(rows.length, ...rows.map((row) => row.length)))
  return rows.map((row) => row.map(big))
}

function checkSize(cells: number): void {
  if (cells > MAX_CELLS) stop('TooLarge', `the oracle takes ${MAX_CELLS} cells at most, and this has ${cells}`)
}

/** One entry from each list, in every way, with the last list fastest. */
function combinations(lists: readonly Row[]): Big[][] {
  checkSize(lists.reduce((count, list) => count * list.length, 1))
  return lists.reduce<Big[][]>((heads, list) => heads.flatMap((head) => list.map((entry) => [...head, entry])), [[]])
}

/** −ε log Σ_m exp(−(δ + mT)²/ε), over every m that fifty digits can feel. */
function wrappedCost(apart: Big, period: Big, epsilon: Big): Big {
  const turns = Math.ceil(11 * epsilon.sqrt().div(period).toNumber()) + 1
  if (turns > 200) stop('Unsupported', 'the oracle takes epsilon up to 300 times the square of a period')
  const arc = apart.minus(apart.div(period).round().times(period))
  const excesses = Array.from({ length: 2 * turns + 1 }, (_, m) =>
    arc
      .plus(period.times(m - turns))
      .pow(2)
      .minus(arc.pow(2))
      .div(epsilon),
  )
  return arc.pow(2).minus(epsilon.times(total(excesses.filter((x) => x.lt(130)).map((x) => x.neg().exp())).ln()))
}

export function costOf(problem: OracleProblem): Big[][] {
  const { support, power = 2 } = problem
  if (typeof support !== 'object' || support === null) stop('InvalidInput', 'support must have axes, points or cost')
  if ('cost' in support) return tableOf('cost', support.cost)
  if (!(power > 0 && power <= 2)) stop('InvalidInput', `power is ${power}, but must be above 0 and at most 2`)
  const points =
    'axes' in support ? combinations(tableOf('axes', support.axes, false)) : tableOf('points', support.points)
  const { periods = points[0].map(() => null) } = support
  const isPeriod = (period: unknown) => period === null || (isDigits(period) && Number(period) > 0 && power === 2)
  if (!Array.isArray(periods) || periods.length !== points[0].length || !periods.every(isPeriod))
    stop('InvalidInput', 'periods must hold a positive number or null for each axis, and are for power 2')
  const along = (apart: Big, period: Digits | null) =>
    period === null ? apart.pow(2) : wrappedCost(apart.abs(), big(period), epsilonOf(problem))
  return points.map((x) =>
    points.map((y) => total(x.map((value, axis) => along(value.minus(y[axis]), periods[axis]))).pow(power / 2)),
  )
}

/** A cell reaches halfway to its neighbours, and an end cell as far outwards as inwards. */
export function volumesOf({ support }: OracleProblem): Big[] {
  if (!('axes' in support)) stop('InvalidInput', 'the lebesgue reference needs axes')
  const widths = tableOf('axes', support.axes, false).map((axis) => {
    const gaps = axis.slice(1).map((x, i) => x.minus(axis[i]))
    return gaps.length ? axis.map((_, i) => (gaps[i - 1] ?? gaps[i]).plus(gaps[i] ?? gaps[i - 1]).div(2)) : [ONE]
  })
  return combinations(widths).map((sides) => sides.reduce((x, y) => x.times(y)))
}

export function epsilonOf({ epsilon }: OracleProblem): Big {
  return isDigits(epsilon) && Number(epsilon) > 0
    ? big(epsilon)
    : stop('InvalidInput', `epsilon is ${epsilon}, but must be positive`)
}

/** ρ/ε, if there is a ρ. Potentials grow with it, and their exponentials must stay in range. */
export function stiffnessOf(problem: OracleProblem): Big | undefined {
  const { rho } = problem
  if (rho === undefined) return undefined
  if (!(isDigits(rho) && Number(rho) > 0)) stop('InvalidInput', `rho is ${rho}, but must be positive`)
  const r = big(rho).div(epsilonOf(problem))
  return r.lte(1e12) ? r : stop('Unsupported', 'the oracle takes rho up to 1e12 times epsilon')
}

/** As they are given with a ρ, and otherwise probabilities. */
export function massesOf(
  { rho }: OracleProblem,
  name: string,
  values: readonly Digits[] | undefined,
  length: number,
): Big[] {
  if (rho === undefined) return probabilitiesOf(name, values, length)
  const [masses] = tableOf(name, [values ?? []])
  if (masses.length !== length || masses.some((mass) => mass.lt(0)) || total(masses).isZero())
    stop('InvalidInput', `${name} must be ${length} non-negative numbers, not all 0`)
  return masses
}

export const dampingOf = (damping: Digits): Big =>
  isDigits(damping) && Number(damping) >= 0
    ? big(damping)
    : stop('InvalidInput', `damping is ${damping}, but must be 0 or more`)

/** With their rounding divided out. */
export function probabilitiesOf(name: string, values: readonly Digits[] | undefined, length: number): Big[] {
  const [masses] = tableOf(name, [values ?? []])
  const sum = total(masses)
  if (masses.length !== length || masses.some((mass) => mass.lt(0)) || sum.minus(1).abs().gt(1e-6)) {
    stop('InvalidInput', `${name} must be ${length} non-negative numbers that sum to 1`)
  }
  return masses.map((mass) => mass.div(sum))
}

export function checkSymmetric(cost: readonly Row[]): void {
  if (cost.length !== cost[0].length || cost.some((row, i) => row.some((entry, j) => !entry.eq(cost[j][i])))) {
    stop('InvalidInput', 'debiasing needs a symmetric cost')
  }
}
