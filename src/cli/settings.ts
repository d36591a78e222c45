// What the flags and their defaults come to, for the measures at hand.
import type { Cost } from '../geometry/cost.js'
import { forbiddenMovesIn } from '../geometry/forbidden.js'
import { invalid } from '../measures/errors.js'
import { namedNormalize, type Measure } from '../measures/measure.js'
import { dimensionOf, valuesAlong, type Positioned } from '../measures/positions.js'
import { showBound } from '../measures/rounding.js'
import { extremes } from '../measures/vectors.js'
import type { ProblemFlags, SolveFlags } from './flags.js'

/** The paper's ε on the unit square. It blurs by some 3% of the picture's width, which debiasing then removes. */
const RELATIVE_EPSILON = 0.002

export function longestSpan(measures: readonly Measure<Positioned>[]): number {
  const spans = Array.from({ length: Math.min(...measures.map(({ support }) => dimensionOf(support))) }, (_, axis) => {
    const [least, greatest] = extremes(measures.flatMap(({ support }) => extremes(valuesAlong(support, axis))))
    return Math.min(greatest - least, measures[0].support.periods?.[axis] ?? Infinity)
  })
  return extremes(spans)[1]
}

interface Given {
  readonly matrix?: readonly Float64Array[]
  /** The distance whose cost is the default ε, if the paper's is not wanted. */
  readonly blur?: number
}

/** Of the moves that are not forbidden. */
function rangeOf(matrix: readonly Float64Array[]): number {
  const [least, greatest] = extremes(matrix.flatMap((row) => extremes(row)))
  return (forbiddenMovesIn({ matrix }, 0)[0]?.range ?? greatest - least) || 1
}

export function costAndEpsilon(
  measures: readonly Measure<Positioned>[],
  { epsilon, power = 2 }: SolveFlags,
  { matrix, blur }: Given = {},
): { cost: Cost; epsilon: number } {
  const fallback =
    blur === undefined || matrix
      ? RELATIVE_EPSILON * (matrix ? rangeOf(matrix) : (longestSpan(measures) || 1) ** power)
      : blur ** power
  // Few digits, so that the printed default can be typed back in.
  return {
    cost: matrix ? { matrix } : { power },
    epsilon: epsilon ?? Number(fallback.toPrecision(2)),
  }
}

/** `exact` has no ε, and so no default. One that was given is passed on, to be refused. */
export const epsilonFor = (method: string, fallback: number, flags: SolveFlags): number | undefined =>
  method === 'exact' ? flags.epsilon : fallback

export const describeEpsilon = (epsilon: number | undefined, flags: SolveFlags & { readonly rho?: number }): string =>
  epsilon === undefined
    ? 'no regularisation'
    : `epsilon ${epsilon}${flags.epsilon === undefined ? ' (the default here; set it with --epsilon)' : ''}${flags.rho ? `, rho ${flags.rho}` : ''}`

/** A conditional bound is not called proved. The condition itself is printed as a warning. */
export const describeBound = (bound: number, { assumptions }: { readonly assumptions?: readonly string[] }): string =>
  `${assumptions ? 'conditionally' : 'proved'} within ${showBound(bound)}`

export const describeDamping = (damping: number | undefined, flags: { readonly damping?: number }): string =>
  damping ? `, damping ${damping}${flags.damping === undefined ? ' (--damping)' : ''}` : ''

export function problemOf<Method>(
  measures: readonly Measure<Positioned>[],
  flags: ProblemFlags<Method>,
  given?: Given,
) {
  const { method, damping, weights = measures.map(() => 1), tolerance } = flags
  if (weights.length !== measures.length) {
    const hint = measures.length === 1 && !flags.stack ? ', or add --stack if the file lists several' : ''
    invalid(`--weights has ${weights.length} entries for ${measures.length} inputs; give one for each${hint}`)
  }
  return {
    ...costAndEpsilon(measures, flags, given),
    method,
    damping,
    tolerance,
    weights: Array.from(namedNormalize('--weights', weights)),
  }
}
