// Plans whose marginals are exactly right. The given masses are floats, and so ratios of whole numbers.
import { corrected } from './flow.js'
import { down, exactly, log, LOG_ZERO, minus, over, times, up, type Interval } from './interval.js'
import type { Measure } from './measure.js'

/** The entries of a plan are first rounded down to multiples of 1 over this. */
export const PLAN_SCALE = 2 ** 120

const total = (amounts: readonly bigint[]) => amounts.reduce((x, y) => x + y, 0n)
const LOG_TWO: Interval = [down(Math.LN2), up(Math.LN2)]

/** part / whole, and its logarithm, for 0 ≤ part. */
function fraction(part: bigint, whole: bigint): { readonly value: Interval; readonly log: Interval } {
  if (part === 0n) return { value: exactly(0), log: LOG_ZERO }
  const halvings = Math.max(0, whole.toString(2).length - part.toString(2).length)
  const leading = Number((part << BigInt(halvings + 64)) / whole) / 2 ** 64
  let value: Interval = [down(leading), up(up(leading))]
  const logValue = minus(log(value), times(exactly(halvings), LOG_TWO))
  for (let left = halvings; left > 0; left -= 1000)
    value = over(value, exactly(Number(1n << BigInt(Math.min(left, 1000)))))
  return { value, log: logValue }
}

/** `masses` and `prices` have an entry for each pair of a cell of α and a cell of β that hold mass, row by row. */
function correction(alpha: Measure, beta: Measure, masses: Float64Array, prices: Float64Array) {
  const [supply, demand] = [alpha, beta].map(({ cells, proportions }) => {
    const all = proportions()
    return cells.map((cell) => all[cell])
  })
  // In units of 1 / (unit · PLAN_SCALE), both marginals and every rounded entry are whole numbers.
  const [supplied, demanded, scale] = [total(supply), total(demand), BigInt(PLAN_SCALE)]
  const unit = supplied * demanded
  const rounded = (entry: number) => BigInt(Math.floor(masses[entry] * PLAN_SCALE))
  const [rowSums, columnSums] = [supply.map(() => 0n), demand.map(() => 0n)]
  const isUsed = Uint8Array.from(masses, (mass) => +(mass * PLAN_SCALE >= 1))
  isUsed.forEach((used, entry) => {
    if (!used) return
    const amount = rounded(entry)
    rowSums[Math.floor(entry / demand.length)] += amount
    columnSums[entry % demand.length] += amount
  })
  const targets = supply.map((mass) => mass * demanded * scale)
  const lacks = [
    targets.map((target, i) => target - rowSums[i] * unit),
    demand.map((mass, j) => mass * supplied * scale - columnSums[j] * unit),
  ] as const
  const amountOn = (entry: number) => rounded(entry) * unit
  return { ...corrected({ lacks, prices, isUsed, amountOn }), targets, whole: unit * scale }
}

/**
 * The entries to change, with their new masses, for a plan to have the marginals α and β exactly. The other entries are
 * rounded down to multiples of 1 / PLAN_SCALE. There is no result if no plan at finite prices has those marginals.
 */
export function feasibleChanges(alpha: Measure, beta: Measure, masses: Float64Array, prices: Float64Array) {
  const { amounts, lacks, whole } = correction(alpha, beta, masses, prices)
  if (lacks.flat().some((lack) => lack !== 0n)) return undefined
  return new Map(Array.from(amounts, ([entry, amount]) => [entry, fraction(amount, whole)]))
}

export interface Adjusted {
  readonly measure: Measure
  /** Its L1 distance from the given measure is at most this. It is 0 only if the two are equal. */
  readonly change: number
}

/** A measure near α from which a plan leads to β by allowed moves alone, unless some cell of β cannot be reached. */
export function nearestFeasible(
  alpha: Measure,
  beta: Measure,
  isAllowed: (row: number, column: number) => boolean,
): Adjusted | undefined {
  const [rows, columns] = [alpha.cells, beta.cells]
  const prices = new Float64Array(rows.length * columns.length).map((_, entry) =>
    isAllowed(rows[Math.floor(entry / columns.length)], columns[entry % columns.length]) ? 0 : Infinity,
  )
  const { lacks, targets, whole } = correction(alpha, beta, new Float64Array(prices.length), prices)
  // A row gives up what it could not send, and what a column still lacks is added to a row that reaches it.
  const changes = lacks[0].map((lack) => -lack)
  for (const [j, lack] of lacks[1].entries()) {
    if (lack === 0n) continue
    const reaching = [...rows.keys()].filter((i) => isAllowed(rows[i], columns[j]))
    if (reaching.length === 0) return undefined
    changes[reaching.reduce((i, other) => (targets[other] > targets[i] ? other : i))] += lack
  }
  const [masses, logMasses, proportions] = [[...alpha.masses], [...alpha.logMasses], alpha.masses.map(() => 0n)]
  rows.forEach((cell, i) => {
    proportions[cell] = targets[i] + changes[i]
    if (changes[i] !== 0n) ({ value: masses[cell], log: logMasses[cell] } = fraction(proportions[cell], whole))
  })
  const cells = rows.filter((cell) => proportions[cell] > 0n)
  return {
    measure: { total: alpha.total, cells, masses, logMasses, proportions: () => proportions },
    change: fraction(total(changes.map((change) => (change < 0n ? -change : change))), whole).value[1],
  }
}
