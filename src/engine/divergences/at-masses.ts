// From a plan of mass 1 with soft marginals to the unbalanced problem, whose best mass has a closed form.
import type { Vector } from '../../measures/checks.js'
import { refuse } from '../../measures/errors.js'
import type { Measure } from '../../measures/measure.js'
import { sum } from '../../measures/vectors.js'
import type { Potentials } from '../transport/potentials.js'

/** A transport value, with a ρ less its term ε m_α m_β, which cancels in S_ε. */
export interface Term {
  readonly value: number
  readonly errorBound: number
  /** Of the plan. */
  readonly mass: number
  /** What the potentials of the problem exceed those of the plan of mass 1 by. */
  readonly offsets: readonly [number, number]
}

interface Regularisation {
  readonly epsilon: number
  readonly rho?: number
}

/** With g = √(m_α m_β), the plan has the mass g e^x. Every term is kept small, however large ρ is. */
export function atMasses(
  { value, errorBound }: Pick<Potentials, 'value' | 'errorBound'>,
  measures: readonly [Measure, Measure],
  { epsilon, rho }: Regularisation,
): Term {
  if (rho === undefined) return { value, errorBound, mass: 1, offsets: [0, 0] }
  const [left, right] = measures.map(({ masses }) => sum(masses))
  const [roots, g, denominator] = [Math.sqrt(left) + Math.sqrt(right), Math.sqrt(left * right), 2 * rho + epsilon]
  const x = (epsilon * Math.log(g) - value) / denominator
  const mass = Math.exp(x + Math.log(g))
  if (!(denominator * Math.max(mass, g * Math.exp(x)) < 1e300))
    refuse('Unsupported', `the plan's mass overflows, as costs far under 0 pay for it; raise them, or raise rho`)
  const difference = (left - right) / roots
  const terms = [rho * difference ** 2, -epsilon * g, -denominator * (g * Math.expm1(x))]

  const [u, inX] = [
    Number.EPSILON,
    errorBound + 4 * Number.EPSILON * (epsilon * (1 + Math.abs(Math.log(g))) + Math.abs(value)),
  ]
  const ofTotals = rho * u * roots * (2 * Math.abs(difference) + u * roots)
  const ofPlan = denominator * Math.exp(x + Math.log(g) + inX / denominator) * -Math.expm1(-inX / denominator)
  const halfRatio = Math.log(left / right) / 2
  return {
    value: sum(terms),
    errorBound: (1 + 1e-12) * ofPlan + ofTotals + 8 * u * sum(terms.map(Math.abs)),
    mass,
    offsets: [rho * (halfRatio - x) - value / 2, -rho * (halfRatio + x) - value / 2],
  }
}

/** The gradient of a `Term` in one side's masses, from that side's potential of the plan of mass 1. */
export const gradientOf = (potential: Vector, offset: number, { epsilon, rho }: Regularisation): Float64Array =>
  potential.map((f) => (rho === undefined ? f : -(rho + epsilon) * Math.expm1(-(f + offset) / rho) - epsilon))
