import type { Either } from 'fp-ts/lib/Either.js'
import { checkList, checkNumbers, isRecord, show, type Numbers, type Vector } from './checks.js'
import { attempt, invalid, type Refusal } from './errors.js'
import { checkSupport, sizeOf, type Support } from './support.js'
import { extremes, sum, tabulate } from './vectors.js'

/** One mass for each cell of its support. Zeros are legal. They sum to 1, unless the problem has a `rho`. */
export interface Measure<S extends Support = Support> {
  readonly support: S
  readonly masses: Vector
}

/** Room for masses that were rounded to float32 or printed with few digits. */
const MASS_TOLERANCE = 1e-6

function checkNonNegative(name: string, value: unknown): Numbers {
  const masses = checkNumbers(name, value)
  for (let i = 0; i < masses.length; i++) {
    if (masses[i] < 0) invalid(`${name}[${i}] is ${masses[i]}, but must not be negative`)
  }
  return masses
}

/** Products of two totals, and their ratios, stay far inside float64. */
const [LEAST_TOTAL, GREATEST_TOTAL] = [1e-100, 1e100]

function checkMasses(name: string, value: unknown, count: number, counted: string, ofAnyMass = false): Numbers {
  const masses = checkNonNegative(name, value)
  if (masses.length !== count) {
    invalid(`${name} has ${masses.length} entries for ${count} ${counted}; give one for each`)
  }
  const total = sum(masses)
  if (ofAnyMass && !(total >= LEAST_TOTAL && total <= GREATEST_TOTAL)) {
    invalid(`${name} sums to ${total}, but must sum to between ${LEAST_TOTAL} and ${GREATEST_TOTAL}`)
  }
  if (!ofAnyMass && !(Math.abs(total - 1) <= MASS_TOLERANCE)) {
    const other = counted === 'cells' ? '. Unequal masses take positiveMeasure and rho' : ''
    invalid(`${name} sums to ${total}, but must sum to 1 (within 1e-6); normalize it first${other}`)
  }
  return masses
}

/** `measure` for callers that know a better name for the masses. */
export function namedMeasure<S extends Support>(
  name: string,
  support: S,
  masses: unknown,
  ofAnyMass = false,
): Measure<S> {
  const size = sizeOf(checkSupport('support', support))
  return { support, masses: Float64Array.from(checkMasses(name, masses, size, 'cells', ofAnyMass)) }
}

/** The measure with a copy of these masses, which must be non-negative and sum to 1 within 1e-6. */
export const measure = <S extends Support>(support: S, masses: Numbers): Either<Refusal, Measure<S>> =>
  attempt(() => namedMeasure('masses', support, masses))

/** The measure with a copy of these non-negative masses, of any positive total. It is for problems with a `rho`. */
export const positiveMeasure = <S extends Support>(support: S, masses: Numbers): Either<Refusal, Measure<S>> =>
  attempt(() => namedMeasure('masses', support, masses, true))

export function checkMeasure(name: string, value: Measure, ofAnyMass = false): Measure {
  if (!isRecord(value) || !('support' in value)) {
    invalid(`${name} must come from measure(support, masses), but is ${show(value)}`)
  }
  const size = sizeOf(checkSupport(`${name}.support`, value.support))
  checkMasses(`${name}.masses`, value.masses, size, 'cells', ofAnyMass)
  return value
}

export function checkMeasures(measures: readonly Measure[], ofAnyMass = false): Measure[] {
  checkList('measures', measures)
  return Array.from(measures, (input, k) => checkMeasure(`measures[${k}]`, input, ofAnyMass))
}

/** `normalize` for callers that know a better name for the values. */
export function namedNormalize(name: string, value: unknown): Float64Array {
  const values = checkNonNegative(name, value)
  const [, greatest] = extremes(values)
  if (greatest === 0) invalid(`${name} is zero everywhere; there is no mass to normalize`)
  // A power of two scales exactly, and keeps the sum of huge values finite.
  const scale = greatest > 2 ** 900 ? 2 ** -100 : 1
  const scaled = tabulate(values.length, (i) => values[i] * scale)
  const total = sum(scaled)
  for (let i = 0; i < scaled.length; i++) scaled[i] /= total
  return scaled
}

/** Non-negative values divided by their sum. */
export const normalize = (values: Numbers): Either<Refusal, Float64Array> =>
  attempt(() => namedNormalize('values', values))

/** One weight an input, summing to 1 exactly; equal unless given. */
export function checkWeights(weights: Numbers | undefined, inputs: number): Float64Array {
  if (weights === undefined) return new Float64Array(inputs).fill(1 / inputs)
  return namedNormalize('weights', checkMasses('weights', weights, inputs, 'inputs'))
}
