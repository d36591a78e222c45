// Plans with exactly the right marginals, and whether one avoids the forbidden moves. A mass is a float, and so a ratio
// of whole numbers, in which nothing is rounded.
import type { Vector } from '../measures/checks.js'
import { occupiedCells } from '../measures/occupied.js'
import type { ForbiddenMoves } from './geometry.js'
import { maximumFlow } from './max-flow.js'

/** Whole numbers in the proportions of a measure's masses, on its occupied cells. */
export type Proportions = readonly bigint[]

/** The entries of a plan are rounded down to multiples of this before it is corrected. */
const PLAN_RESOLUTION = 2 ** -120

export function proportionsOf(masses: Vector): Proportions {
  const occupied = Array.from(masses).filter((mass) => mass > 0)
  // The last bit of a float lies at most 53 places under its first, with one to spare for the logarithm.
  const lastBits = occupied.map((mass) => Math.floor(Math.log2(mass)) - 54)
  const finest = lastBits.reduce((x, y) => Math.min(x, y))
  return occupied.map((mass, i) => BigInt(mass * 2 ** 600 * 2 ** (-600 - lastBits[i])) << BigInt(lastBits[i] - finest))
}

const total = (amounts: readonly bigint[]) => amounts.reduce((x, y) => x + y, 0n)

/** part / whole within two roundings. It is 0 only if `part` is. */
function quotient(part: bigint, whole: bigint): number {
  if (part === 0n) return 0
  const shift = Math.max(0, 4 * (whole.toString(16).length - part.toString(16).length))
  return (
    Number((part << BigInt(shift + 64)) / whole) * 2 ** -64 * 2 ** (-shift / 2) * 2 ** (-shift / 2) + Number.MIN_VALUE
  )
}

/** A plan between occupied cells, row by row, with the price of adding mass to each entry. */
export interface PricedPlan {
  readonly masses: Float64Array
  readonly prices: Float64Array
}

function flowFrom(alpha: Proportions, beta: Proportions, prices: Float64Array, masses?: Float64Array) {
  const [ofAlpha, ofBeta, steps] = [total(alpha), total(beta), BigInt(1 / PLAN_RESOLUTION)]
  const step = ofAlpha * ofBeta
  const stepsOn = (entry: number) => (masses?.[entry] ? BigInt(Math.floor(masses[entry] / PLAN_RESOLUTION)) : 0n)
  const [rowSteps, columnSteps] = [alpha.map(() => 0n), beta.map(() => 0n)]
  masses?.forEach((mass, entry) => {
    if (mass === 0) return
    const count = stepsOn(entry)
    rowSteps[Math.floor(entry / beta.length)] += count
    columnSteps[entry % beta.length] += count
  })
  const rowTargets = alpha.map((mass) => mass * ofBeta * steps)
  const flow = maximumFlow({
    rowResiduals: rowTargets.map((target, i) => target - rowSteps[i] * step),
    columnResiduals: beta.map((mass, j) => mass * ofAlpha * steps - columnSteps[j] * step),
    prices,
    carried: (entry) => (masses?.[entry] ? stepsOn(entry) * step : 0n),
  })
  return { ...flow, rowTargets, whole: step * steps }
}

/** The new masses of the entries that must change for the marginals to be exact, unless no plan at finite prices has them. */
export function correctedEntries(alpha: Proportions, beta: Proportions, { masses, prices }: PricedPlan) {
  const { changed, rowResiduals, columnResiduals, whole } = flowFrom(alpha, beta, prices, masses)
  if ([...rowResiduals, ...columnResiduals].some((residual) => residual !== 0n)) return undefined
  return Array.from(changed, ([entry, amount]) => ({ entry, mass: quotient(amount, whole) }))
}

/** In L1. No round-off explains a greater change of a measure, so it would be another problem altogether. */
const GREATEST_MASS_CHANGE = 2e-5

export interface Feasibility {
  /** The least share of the mass that must take a forbidden move. It is 0 only if none must. */
  readonly infeasibleMass: number
  /** If that may be round-off, and is not 0: a measure with an allowed plan to β, and a bound on its L1 distance from α. */
  readonly nearby?: { readonly proportions: Proportions; readonly massChange: number }
}

export function feasibilityOf({ matrix, from }: ForbiddenMoves, alpha: Vector, beta: Vector): Feasibility {
  const [rows, columns] = [alpha, beta].map(occupiedCells)
  const isAllowed = (i: number, j: number) => matrix[rows[i]][columns[j]] < from
  const prices = new Float64Array(rows.length * columns.length)
  for (let i = 0; i < rows.length; i++)
    for (let j = 0; j < columns.length; j++) if (!isAllowed(i, j)) prices[i * columns.length + j] = Infinity
  const flow = flowFrom(proportionsOf(alpha), proportionsOf(beta), prices)
  const infeasibleMass = quotient(total(flow.rowResiduals), flow.whole)
  const massChange = 2 * (1 + 4 * Number.EPSILON) * infeasibleMass
  if (massChange === 0 || massChange > GREATEST_MASS_CHANGE) return { infeasibleMass }
  // Each row keeps what it could send, and the heaviest row that reaches a column gains what that column lacks.
  const nearest = flow.rowTargets.map((target, i) => target - flow.rowResiduals[i])
  for (const [j, residual] of flow.columnResiduals.entries()) {
    if (residual === 0n) continue
    const reaching = [...rows.keys()].filter((i) => isAllowed(i, j))
    if (reaching.length === 0) return { infeasibleMass }
    nearest[reaching.reduce((i, other) => (nearest[other] > nearest[i] ? other : i))] += residual
  }
  return { infeasibleMass, nearby: { proportions: nearest, massChange } }
}

/** The first cell of `masses` that has mass and no allowed move to or from a cell of `other` that has some. */
export function firstShutIn(
  { matrix, from }: ForbiddenMoves,
  side: 'row' | 'column',
  masses: Vector,
  other: Vector,
): number {
  const isAllowed = (cell: number, partner: number) =>
    (side === 'row' ? matrix[cell][partner] : matrix[partner][cell]) < from
  return masses.findIndex(
    (mass, cell) => mass > 0 && !other.some((share, partner) => share > 0 && isAllowed(cell, partner)),
  )
}

/** Why no plan from α to β avoids the forbidden moves, or `undefined` if one does but for `negligible` of the mass. */
export function obstacleBetween(
  forbidden: ForbiddenMoves,
  alpha: Vector,
  beta: Vector,
  negligible: number,
): string | undefined {
  const [row, column] = [firstShutIn(forbidden, 'row', alpha, beta), firstShutIn(forbidden, 'column', beta, alpha)]
  if (row >= 0) return `the mass in row ${row} has nowhere to go`
  if (column >= 0) return `no mass can reach column ${column}`
  const { infeasibleMass } = feasibilityOf(forbidden, alpha, beta)
  return infeasibleMass > negligible ? `${infeasibleMass.toPrecision(3)} of the mass has no allowed way` : undefined
}
