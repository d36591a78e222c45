import { exactly, log, LOG_ZERO, minus, over, sum, times, type Interval } from './interval.js'

/** Given masses over their exact total. */
export interface Measure {
  readonly total: Interval
  /** Those with mass. */
  readonly cells: readonly number[]
  readonly masses: readonly Interval[]
  readonly logMasses: readonly Interval[]
  /** Whole numbers in exactly the proportions of the masses. */
  proportions(): readonly bigint[]
}

/** Doubling is exact, and it makes any float a whole number in the end. */
function proportionsOf(given: readonly number[]): bigint[] {
  const parts = given.map((mass) => {
    let [scaled, shift] = [mass, 0]
    while (!Number.isInteger(scaled)) [scaled, shift] = [scaled * 2 ** 32, shift + 32]
    return { scaled, shift }
  })
  const longest = parts.reduce((most, { shift }) => Math.max(most, shift), 0)
  return parts.map(({ scaled, shift }) => BigInt(scaled) << BigInt(longest - shift))
}

export function measureOf(given: readonly number[]): Measure {
  const total = sum(given.length, (i) => exactly(given[i]))
  const logTotal = log(total)
  return {
    total,
    cells: [...given.keys()].filter((i) => given[i] > 0),
    masses: given.map((mass) => over(exactly(mass), total)),
    logMasses: given.map((mass) => minus(log(exactly(mass)), logTotal)),
    proportions: () => proportionsOf(given),
  }
}

/** Σ value(cell) over the cells with mass. */
export const sumOn = ({ cells }: Measure, value: (cell: number) => Interval): Interval =>
  sum(cells.length, (i) => value(cells[i]))

/** ⟨measure, value⟩ */
export const mean = (measure: Measure, value: (cell: number) => Interval): Interval =>
  sumOn(measure, (cell) => times(measure.masses[cell], value(cell)))

/** value(cell) where there is mass, and log 0 elsewhere. */
export function restricted({ cells, masses }: Measure, value: (cell: number) => Interval): Interval[] {
  const field = masses.map(() => LOG_ZERO)
  for (const cell of cells) field[cell] = value(cell)
  return field
}

/** KL(measure | reference), from the reference's logarithms. The default is the uniform probability. */
export function entropy(measure: Measure, logReference?: (cell: number) => Interval): Interval {
  const uniform = minus(exactly(0), log(exactly(measure.masses.length)))
  return mean(measure, (cell) => minus(measure.logMasses[cell], logReference?.(cell) ?? uniform))
}
