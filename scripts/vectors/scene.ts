import type { Rows } from '../../src/crosscheck/conform/costs.js'
import type { Truth } from '../../src/crosscheck/conform/tolerances.js'
import type { VectorRequest } from '../../src/crosscheck/conform/vector.js'
import type { Fault } from './faults.js'

export const PROBLEMS = {
  ot: { task: 'ot' },
  uniform: { task: 'ot', reference: 'uniform' },
  lebesgue: { task: 'ot', reference: 'lebesgue' },
  divergence: { task: 'divergence' },
  ibp: { task: 'barycenter', method: 'ibp' },
  debiased: { task: 'barycenter', method: 'debiased' },
  product: { task: 'barycenter', method: 'product' },
} as const

export type Problem = keyof typeof PROBLEMS

export interface Answer {
  readonly source: { readonly kind: 'oracle' | 'closed-form' | 'definition'; readonly note: string }
  /** Absent for a refusal. */
  readonly truth?: Truth
}

/** One set of inputs. It makes a vector for each problem in `catches`; those between two measures take the first two. */
export interface Scene {
  readonly name: string
  readonly support: VectorRequest['support']
  readonly measures: Rows
  readonly weights?: readonly number[]
  readonly epsilon: number
  readonly catches: Partial<Record<Problem, Fault>>
  /** Default: the oracle. */
  readonly answer?: (problem: Problem, request: VectorRequest) => Answer
  /** Laid over the request last. */
  readonly fields?: Readonly<Record<string, unknown>>
}

export const each = (fault: Fault, problems: string): Scene['catches'] =>
  Object.fromEntries(problems.split(' ').map((problem) => [problem, fault]))

export const total = (values: readonly number[]) => values.reduce((x, y) => x + y, 0)

export const shares = (values: readonly number[], sum = total(values)) => values.map((value) => value / sum)

/** One measure a word, one digit a cell, in proportion. */
export const digits = (words: string) => words.split(' ').map((word) => shares([...word].map(Number)))

/** The multiples of 1/`perUnit` from `first` on. */
export const steps = (count: number, perUnit = 1, first = 0) =>
  Array.from({ length: count }, (_, i) => (first * perUnit + i) / perUnit)

/** One row a word, its numbers between commas. */
export const table = (words: string) => words.split(' ').map((word) => word.split(',').map(Number))
