import { cannotCombine, invalid } from './errors.js'

/** A plain or typed array of numbers. */
export type Numbers = ArrayLike<number>

/** A float64 array that a result owns and that nobody should write to. */
export type Vector = Readonly<Float64Array>

export const isRecord = (value: unknown): value is Readonly<Record<string, unknown>> =>
  typeof value === 'object' && value !== null && !isList(value)

const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value)

/** A value as a message shows it. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value)
  if (isList(value)) return `an array of ${value.length}`
  if (isRecord(value)) return '_tag' in value ? 'an Either (unwrap it first)' : 'an object'
  return typeof value === 'function' ? 'a function' : String(value)
}

export function checkList(name: string, value: unknown): ArrayLike<unknown> {
  if (!isList(value)) invalid(`${name} must be an array, but is ${show(value)}`)
  if (value.length === 0) invalid(`${name} is empty; give at least one entry`)
  return value
}

export function checkNumbers(name: string, value: unknown, allowsInfinity = false): Numbers {
  const list = checkList(name, value)
  for (let i = 0; i < list.length; i++) {
    if (Number.isFinite(list[i]) || (allowsInfinity && list[i] === Infinity)) continue
    invalid(`${name}[${i}] must be a finite number${allowsInfinity ? ' or Infinity' : ''}, but is ${show(list[i])}`)
  }
  return list as Numbers
}

/** Equally long rows of finite numbers. */
export function checkRows(name: string, value: unknown, allowsInfinity = false): readonly Numbers[] {
  const rows = Array.from(checkList(name, value), (row, i) => checkNumbers(`${name}[${i}]`, row, allowsInfinity))
  const odd = rows.findIndex((row) => row.length !== rows[0].length)
  if (odd >= 0) {
    invalid(`${name}[${odd}] has ${rows[odd].length} entries but ${name}[0] has ${rows[0].length}; make them equal`)
  }
  return rows
}

export function checkPositive(name: string, value: unknown): number {
  if (typeof value === 'number' && value > 0 && value < Infinity) return value
  return invalid(`${name} must be a positive finite number, but is ${show(value)}`)
}

/** At this λ a barycenter is already almost uniform, and a larger one would only add round-off. */
const MAX_DAMPING = 1e6

export function checkDamping(value: unknown = 0): number {
  if (typeof value === 'number' && value >= 0 && value <= MAX_DAMPING) return value
  return invalid(`damping must be a number from 0 to ${MAX_DAMPING}, such as 0.03, but is ${show(value)}`)
}

/** The range of ρ/ε. Below it round-off dominates the marginals, and above it ρ only penalises round-off in the total masses. */
const [LEAST_RHO_RATIO, GREATEST_RHO_RATIO] = [1e-6, 1e20]

export function checkRho(value: unknown, epsilon: number): number | undefined {
  if (value === undefined) return undefined
  const rho = checkPositive('rho', value)
  if (rho >= LEAST_RHO_RATIO * epsilon && rho <= GREATEST_RHO_RATIO * epsilon) return rho
  const advice = rho > epsilon ? 'for the balanced problem, leave it out' : 'raise it, or lower epsilon'
  return invalid(`rho is ${rho}, but must be from 1e-6 to 1e20 times epsilon (${epsilon}); ${advice}`)
}

export function checkCount(name: string, value: unknown): number {
  if (typeof value === 'number' && Number.isSafeInteger(value) && value > 0) return value
  return invalid(`${name} must be a whole number of at least 1, but is ${show(value)}`)
}

export function checkChoice<const C extends string>(name: string, value: unknown, choices: readonly C[]): C {
  const choice = choices.find((candidate) => candidate === value)
  return choice ?? invalid(`${name} must be one of ${choices.join(', ')}, but is ${show(value)}`)
}

export function checkFlag(name: string, value: unknown): boolean {
  if (value !== undefined && typeof value !== 'boolean') invalid(`${name} must be true or false, but is ${show(value)}`)
  return value === true
}

/** A misspelt option would otherwise fall back to its default silently. */
export function checkKeys(name: string, value: unknown, known: readonly string[]): void {
  if (!isRecord(value)) invalid(`${name} must be an object, but is ${show(value)}`)
  const unknownKey = Object.keys(value).find((key) => !known.includes(key))
  if (unknownKey !== undefined) invalid(`${name} has no field ${show(unknownKey)}; its fields are ${known.join(', ')}`)
}

/** Options that only some solvers take. */
const SOLVER_OPTIONS = [
  ...['epsilon', 'rho', 'damping', 'method', 'reference', 'cost', 'weights', 'support', 'at', 'against'],
  ...['algorithm', 'stopRule', 'tolerance', 'warmStart', 'start', 'sweeps', 'maxPoints', 'proof', 'plan'],
  ...['executor', 'threads', 'onProgress', 'onIterate'],
]

const ALTERNATIVES: Readonly<Record<string, string>> = {
  rho: 'Use barycenter, transport or sinkhornDivergence',
  damping: 'Use barycenter',
  reference: 'Use transport',
  plan: 'Use transport',
}

/** `checkKeys` for a solver's options. An option of another solver is an unsupported combination, and not a misspelling. */
export function checkOptions(solver: string, options: unknown, known: readonly string[]): void {
  const key = isRecord(options) && Object.keys(options).find((name) => !known.includes(name))
  if (key && SOLVER_OPTIONS.includes(key)) cannotCombine(key, solver, ALTERNATIVES[key])
  checkKeys('options', options, known)
}
