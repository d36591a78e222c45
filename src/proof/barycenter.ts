// F/ε at a candidate, and a number under its least. Both leave out the terms that depend on the inputs alone.
import type { Cost } from './cost.js'
import { exactly, highest, log, LOG_ZERO, logSumExp, minus, plus, times, type Interval } from './interval.js'
import { logApply } from './kernel.js'
import { entropy, type Measure } from './measure.js'
import { enclosedTransport, rowTerms, weighted, type Enclosure } from './transport.js'

export interface Input {
  /** Its place in the proof's lists. */
  readonly index: number
  readonly weight: Interval
  readonly measure: Measure
  /** From its cells to the barycenter's. */
  readonly cost: Cost
}

export type Averaging =
  | { readonly method: 'ibp' | 'product'; readonly inputs: readonly Input[] }
  | {
      readonly method: 'debiased'
      readonly inputs: readonly Input[]
      /** Between the barycenter's cells. */
      readonly ownCost: Cost
      readonly indefiniteness: number
    }

/** Logarithms: of a_k for each input, and for `debiased` of d or e. */
export interface Scalings {
  rows(input: Input): readonly number[]
  own(): readonly number[]
}

export function enclosedObjective(problem: Averaging, candidate: Measure, { rows, own }: Scalings): Enclosure {
  const terms = problem.inputs.map(
    (input) => [input.weight, enclosedTransport(input.cost, input.measure, candidate, rows(input))] as const,
  )
  if (problem.method === 'ibp') terms.push([exactly(1), { value: entropy(candidate), shortfall: 0 }])
  if (problem.method === 'debiased') {
    // Only its lower end bounds F from above, and that assumes nothing.
    const { value } = enclosedTransport(problem.ownCost, candidate, candidate, own())
    terms.push([exactly(-0.5), { value, shortfall: 0 }])
  }
  return weighted(terms)
}

/**
 * The weighted means over the inputs of a row term, from below, and of a field on the columns, from above. A column
 * that one input cannot reach stays at −∞.
 */
export function pooledOver(inputs: readonly Input[], termsOf: (input: Input) => ReturnType<typeof rowTerms>) {
  const parts = inputs.map((input) => ({ ...input, ...termsOf(input) }))
  const average = (term: (part: (typeof parts)[number]) => Interval) =>
    parts.map((part) => times(part.weight, term(part))).reduce(plus)
  const pooledAt = (j: number) =>
    parts.some(({ pushed }) => pushed[j][1] === -Infinity) ? LOG_ZERO : average(({ pushed }) => exactly(pushed[j][1]))
  return {
    rowTerm: average(({ rowTerm, cost }) => minus(rowTerm, exactly(cost.error))),
    pooled: parts[0].pushed.map((_, j) => pooledAt(j)),
  }
}

/** By weak duality, whatever the scalings. */
export function leastObjective(problem: Averaging, { rows, own }: Scalings): number {
  const { rowTerm, pooled } = pooledOver(problem.inputs, (input) => rowTerms(input.cost, input.measure, rows(input)))
  if (problem.method !== 'debiased') {
    const top =
      problem.method === 'ibp' ? minus(logSumExp(pooled), log(exactly(pooled.length))) : exactly(highest(pooled))
    return minus(rowTerm, top)[0]
  }

  const e = own().map(exactly)
  const smoothed = logApply(problem.ownCost, e)
  const ratio = highest(pooled.map((logP, j) => (logP[1] === -Infinity ? logP : minus(logP, smoothed[j]))))
  const norm = times(exactly(0.5), logSumExp(e.map((logE, j) => plus(logE, smoothed[j]))))
  const allowance = plus(exactly(2 * problem.ownCost.error), exactly(problem.indefiniteness))
  return minus(rowTerm, plus(plus(exactly(ratio), norm), allowance))[0]
}
