import { exactly, log, LOG_ZERO, minus, over, sum, times, type Interval } from './interval.js'

/** Given masses over their exact total. */
export interface Measure {
  readonly total: Interval
  /** Those with mass. */
  readonly cells: readonly number[]
  readonly masses: readonly Interval[]
  readonly logMasses: readonly Interval[]
}

export function measureOf(given: readonly number[]): Measure {
  const total = sum(given.length, (i) => exactly(given[i]))
  const logTotal = log(total)
  return {
    total,
    cells: [...given.keys()].filter((i) => given[i] > 0),
    masses: given.map((mass) => over(exactly(mass), total)),
    logMasses: given.map((mass) => minus(log(exactly(mass)), logTotal)),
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
