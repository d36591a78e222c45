import type { Cost } from '../../geometry/cost.js'
import { checkDebiasable } from '../../geometry/debiasable.js'
import { geometryOf } from '../../geometry/geometry-of.js'
import type { Geometry } from '../../geometry/geometry.js'
import { costRange } from '../../geometry/range.js'
import type { Vector } from '../../measures/checks.js'
import { invalid } from '../../measures/errors.js'
import { checkMeasures, checkWeights, type Measure } from '../../measures/measure.js'
import { occupiedCount, occupiedPart } from '../../measures/occupied.js'
import { checkSupport, sameSupport, sizeOf, type Support } from '../../measures/support.js'
import { objectiveOf } from '../objectives/objectives.js'
import { kernelNumbers, rowNumbers } from '../run/footprint.js'
import { parseOptions, type Method, type ParsedOptions, type ProblemOptions } from './options.js'
import { checkLevel, reweighed, type Unbalance } from './unequal-masses.js'

export type { Method, ProblemOptions } from './options.js'

export interface Input {
  /** Its place among the caller's measures. */
  readonly index: number
  readonly weight: number
  readonly masses: Vector
  /** From its support to the barycenter's. */
  readonly geometry: Geometry
}

export interface Problem {
  readonly method: Method
  readonly damping: number
  /** With a ρ. The inputs then count at mass 1, and their weights make up for it. */
  readonly unbalance?: Unbalance
  readonly cost: Cost
  /** Those of positive weight: the others do not affect the barycenter. */
  readonly inputs: readonly Input[]
  readonly inputCount: number
  /** From the barycenter's support to itself for `debiased`; otherwise only its ε and columns count. */
  readonly geometry: Geometry
  /** What the lower bound loses, in units of ε, because a matrix is only near a positive semi-definite kernel. */
  readonly definitenessError: number
}

function commonSupport(measures: readonly Measure[], cost: Cost): Support {
  const [{ support }] = measures
  if ('matrix' in cost && cost.matrix[0].length !== sizeOf(support))
    return { kind: 'bins', size: cost.matrix[0].length }
  const odd = measures.findIndex((other) => !sameSupport(other.support, support))
  if (odd >= 0)
    invalid(`measures[${odd}] and measures[0] lie on different supports; give the barycenter's own as support`)
  return support
}

export const checkProblem = (
  measures: readonly Measure[],
  support: Support | undefined,
  options: ProblemOptions & { readonly rho?: number },
): Problem => problemFrom(measures, support, parseOptions(options))

/** Checks the measures against options that are already parsed. */
export function problemFrom(
  given: readonly Measure[],
  givenSupport: Support | undefined,
  options: ParsedOptions,
): Problem {
  const { method, damping, rho, epsilon, cost } = options
  const measures = checkMeasures(given, rho !== undefined)
  const weights = checkWeights(options.weights, measures.length)
  const support = givenSupport === undefined ? commonSupport(measures, cost) : checkSupport('support', givenSupport)

  // Inputs on one support share one geometry, and so the executor's tables.
  const geometries: Geometry[] = []
  const geometryFrom = (rows: Support) =>
    geometries.find((known) => sameSupport(known.rows, rows)) ??
    geometries[geometries.push(geometryOf(rows, support, cost, epsilon)) - 1]
  const inputs = measures
    .map(({ support: rows, masses }, index) => ({
      index,
      weight: weights[index],
      masses,
      geometry: geometryFrom(rows),
    }))
    .filter(({ weight }) => weight > 0)
  const { isDebiased } = objectiveOf({ method })
  const advice = 'use method ibp or product, which take any cost, and product with damping 0.5 blurs the least'
  const definitenessError = isDebiased ? checkDebiasable(geometries[0], advice) : 0
  if (rho) checkLevel(cost, rho, epsilon)
  const geometry = isDebiased ? geometryFrom(support) : geometries[0]
  return {
    method,
    damping,
    cost,
    inputs,
    inputCount: measures.length,
    geometry,
    definitenessError,
    ...(rho && reweighed(inputs, rho, epsilon)),
  }
}

/** The inputs, towards another support or at another ε. Those that shared a geometry still do. */
export function inputsOn({ inputs, cost }: Problem, columns: Support, epsilon: number): Input[] {
  const moved = new Map<Geometry, Geometry>()
  return inputs.map((input) => {
    const own = input.geometry
    const geometry =
      moved.get(own) ?? (own.kind === 'matrix' ? { ...own, epsilon } : geometryOf(own.rows, columns, cost, epsilon))
    moved.set(own, geometry)
    return { ...input, geometry }
  })
}

/** max C − min C over the allowed moves, over ε. */
const rangeOverEpsilon = ({ inputs }: Problem): number =>
  inputs.reduce((widest, { geometry, masses }) => {
    const allowed = geometry.kind === 'matrix' ? geometry.forbidden?.range : undefined
    return Math.max(widest, (allowed ?? costRange(geometry, occupiedPart(masses).cells)) / geometry.epsilon)
  }, 0)

/** The default, and the share of it to aim at. Once ε exceeds the cost's range, F varies by less than ε in all. */
export const defaultToleranceOf = (problem: Problem): [fallback: number, share: number] => [
  objectiveOf(problem).defaultTolerance,
  Math.min(1, Number(rangeOverEpsilon(problem).toPrecision(2)) || 1),
]

export function barycenterNumbers({ inputs, geometry, unbalance }: Problem): number {
  const rows = inputs.reduce((total, { masses }) => total + occupiedCount(masses), 0)
  const kernels = Math.max(...[geometry, ...inputs.map((input) => input.geometry)].map(kernelNumbers))
  const soft = unbalance ? 3 * rows + sizeOf(geometry.columns) * (inputs.length + 2) : 0
  return kernels + rowNumbers(rows) + soft + sizeOf(geometry.columns) * (3 * inputs.length + 10)
}
