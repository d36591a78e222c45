// F/ε at a candidate, and a number under its least. Both leave out the terms that depend on the inputs alone.
import type { Cost } from './cost.js'
import { exactly, LOG_ZERO, logSumExp, minus, over, plus, softened, times, up, type Interval } from './interval.js'
import { logApply } from './kernel.js'
import { entropy, type Measure } from './measure.js'
import { enclosedTransport, known, leastTransport, rowTerms, weighted, type Enclosure } from './transport.js'

export interface Input {
  /** Its place in the proof's lists. */
  readonly index: number
  readonly weight: Interval
  readonly measure: Measure
  /** From its cells to the barycenter's. */
  readonly cost: Cost
}

export interface Averaging {
  readonly inputs: readonly Input[]
  /** The weight of KL(α | U). IBP is `product` with a weight of 1. */
  readonly damping: number
  readonly debiasing?: Debiasing
}

export interface Debiasing {
  /** Between the barycenter's cells. */
  readonly cost: Cost
  /** Of a matrix's kernel. One between positions is known to be semi-definite. */
  readonly indefiniteness?: number
}

/** What Cauchy–Schwarz in K may lose. */
const allowanceOf = ({ cost, indefiniteness = 0 }: Debiasing) => plus(exactly(2 * cost.error), exactly(indefiniteness))

/** Logarithms: of a_k for each input, and for `debiased` of d or e. */
export interface Scalings {
  rows(input: Input): readonly number[]
  own(): readonly number[]
}

/** With `isUpperOnly` the lower end says nothing, which saves a product with K. */
export function enclosedObjective(
  problem: Averaging,
  candidate: Measure,
  { rows, own }: Scalings,
  isUpperOnly = false,
): Enclosure {
  const terms = problem.inputs.map(
    (input) => [input.weight, enclosedTransport(input.cost, input.measure, candidate, rows(input))] as const,
  )
  if (problem.damping > 0) terms.push([exactly(problem.damping), known(entropy(candidate))])
  if (problem.debiasing) {
    const given = [problem.debiasing.cost, candidate, candidate, own()] as const
    terms.push([exactly(-0.5), isUpperOnly ? known(exactly(leastTransport(...given))) : enclosedTransport(...given)])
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
export function leastObjective({ inputs, damping, debiasing }: Averaging, { rows, own }: Scalings): number {
  const { rowTerm, pooled } = pooledOver(inputs, (input) => rowTerms(input.cost, input.measure, rows(input)))
  if (!debiasing) return minus(rowTerm, exactly(softened(pooled, damping)))[0]
  return minus(rowTerm, coverOf(pooled, damping, debiasing, own()))[0]
}

/** M(P / K e) + ½ log⟨e, K e⟩, from log P and log e. Only its upper end counts. */
export function coverOf(pooled: readonly Interval[], damping: number, debiasing: Debiasing, logE: readonly number[]) {
  const e = logE.map(exactly)
  const smoothed = logApply(debiasing.cost, e)
  const ratios = pooled.map((logP, j) => (logP[1] === -Infinity ? logP : minus(logP, smoothed[j])))
  const norm = times(exactly(0.5), logSumExp(e.map((logE, j) => plus(logE, smoothed[j]))))
  return plus(plus(exactly(softened(ratios, damping)), norm), allowanceOf(debiasing))
}

/** How far in L1 from the minimiser a measure can be, if damped F/ε there is within `gap` of its least. */
export function distanceWithin({ damping, debiasing }: Averaging, gap: number): number {
  const doubt = debiasing?.indefiniteness === undefined ? exactly(0) : allowanceOf(debiasing)
  const root = (excess: Interval) => exactly(up(Math.sqrt(over(times(exactly(2), excess), exactly(damping))[1])))
  return Math.min(2, plus(root(plus(exactly(Math.max(gap, 0)), doubt)), root(doubt))[1])
}
