// What maps and gradients in positions share: the plans behind OT^⊗ or S_ε, and how far their means can be off.
import type { Mode } from '../../executors/executor.js'
import { geometryOf } from '../../geometry/geometry-of.js'
import type { Geometry } from '../../geometry/geometry.js'
import { checkChoice, checkFlag, isRecord } from '../../measures/checks.js'
import { cannotCombine, invalid } from '../../measures/errors.js'
import type { Measure } from '../../measures/measure.js'
import type { Positioned } from '../../measures/positions.js'
import { checkStraight } from '../../measures/support.js'
import { worstOf, type Accuracy } from '../run/accuracy.js'
import type { Job, Tolerances } from '../run/driver.js'
import { sinkhornNumbers } from '../run/footprint.js'
import { provable, type ProofOption, type Provable } from '../run/proofs.js'
import type { Run, Steps } from '../run/run.js'
import { solveTerms } from './debiasing.js'
import { checkPair, scalingOf, type PairOptions } from './pair.js'
import { facing, meansNumbers, scalingFor, type Means, type Scaling } from './plan-means.js'
import { debiased } from './sinkhorn-divergence.js'

export const MAP_METHODS = ['debiased', 'plain'] as const

export type MapMethod = (typeof MAP_METHODS)[number]

export interface InSpaceOptions<M extends Mode = Mode> extends Omit<PairOptions<M>, 'cost'>, ProofOption {
  /** Default `debiased`, which goes with S_ε. `plain` goes with OT^⊗. */
  readonly method?: MapMethod
  /** Default ‖x − y‖². */
  readonly cost?: { readonly power: number }
}

export interface InSpace extends Pick<Provable, 'proof'> {
  /** S_ε, or OT^⊗ if the method is `plain`. A proof is of this. */
  readonly value: number
  /** `value` is within this of the true one. */
  readonly errorBound: number
  /** The worst of the plans'. */
  readonly marginalError: number
  /** The one that was in force. */
  readonly tolerance: number
  readonly iterations: number
}

export interface Plans {
  readonly summary: InSpace
  readonly marginals: Accuracy
  /** Of the plan from α to β: on α, and on β. */
  readonly across: readonly [Scaling, Scaling]
  /** Of the plans from α to α and from β to β, if the method is `debiased`. */
  readonly own?: readonly Scaling[]
}

export interface PairInSpace extends Tolerances, Pick<Job<unknown>, 'numbers'> {
  readonly epsilon: number
  readonly power: number
  between(rows: Positioned, columns: Positioned): Geometry
  solve(run: Run): Steps<Plans>
}

export function checkPairInSpace(
  solver: string,
  alpha: Measure<Positioned>,
  beta: Measure<Positioned>,
  options: InSpaceOptions,
  moreKeys: readonly string[],
): PairInSpace {
  const isOnBins = [alpha, beta].some((side: unknown) => isRecord(side) && Object(side.support).kind === 'bins')
  if ('matrix' in Object(options?.cost)) cannotCombine('cost.matrix', solver, 'Take the plan from transport')
  if (isOnBins)
    invalid('maps and gradients in positions need a grid or a cloud; with bins, take the plan from transport')
  const { geometry, tolerances, goal } = checkPair(solver, alpha, beta, options, ['method', 'proof', ...moreKeys])
  checkStraight(
    [alpha.support],
    'a map or a gradient in positions',
    'a circle has no mean, so take the plan from transport',
  )
  const [{ epsilon }, power, measures] = [geometry, options.cost?.power ?? 2, [alpha, beta]]
  const isDebiased = checkChoice('method', options.method ?? 'debiased', MAP_METHODS) === 'debiased'
  const isProved = checkFlag('proof', options.proof)
  const between = (rows: Positioned, columns: Positioned) => geometryOf(rows, columns, { power }, epsilon)
  const selfGeometries = isDebiased ? measures.map(({ support }) => between(support, support)) : []
  const task = isDebiased ? 'divergence' : 'ot'
  const statement = { task, epsilon, measures, support: beta.support, cost: options.cost } as const

  function* solve(run: Run): Steps<Plans> {
    const terms = yield* solveTerms(run, measures, { across: [geometry], selves: selfGeometries }, { tolerance: goal })
    const [across, ...selves] = [...terms.across, ...terms.selves]
    const marginals = worstOf([across, ...selves].map((plan) => plan.marginals))
    const { value, errorBound } = isDebiased ? debiased(across, selves[0], selves[1]) : across
    // Every mean is read from these, which are also the proof's witness.
    const rows = [[alpha.masses, across.f] as const, ...selves.map(({ f }, k) => [measures[k].masses, f] as const)]
    const [a, ...own] = rows.map(([masses, f]) => scalingFor(masses, f, epsilon))
    const witness = isProved ? { logA: rows.map(([masses, f]) => scalingOf(masses, f, epsilon)) } : undefined
    const summary = {
      value,
      errorBound,
      marginalError: marginals.reached,
      tolerance: run.toleranceFor(marginals),
      iterations: run.iterations,
      ...provable(statement, value, witness),
    }
    return { summary, marginals, across: [a, facing(geometry, a, beta.masses)], own: isDebiased ? own : undefined }
  }
  const numbers = Math.max(
    ...[geometry, ...selfGeometries].flatMap((each) => [sinkhornNumbers(each), meansNumbers(each)]),
  )
  return { ...tolerances, numbers, epsilon, power, between, solve }
}

/**
 * Bounds the root mean square error of T_αβ, or of T_αβ − T_αα, under α. A plan's dual value falls short by
 * ε KL(optimal plan | plan), which is under the width 2 errorBound of the value's bracket, where a measure's own plan
 * counts half. Pinsker's inequality does the rest, row by row. docs/maps.md has the steps.
 */
export function errorOfMeans({ errorBound }: InSpace, epsilon: number, across: Means, own?: Means): number {
  const reach = Math.hypot(across.diagonal, Math.SQRT2 * (own?.diagonal ?? 0))
  // No mean leaves its box.
  const widest = across.diagonal + (own?.diagonal ?? 0)
  return Math.min(reach && reach * Math.sqrt(errorBound / epsilon), widest) + across.rounding + (own?.rounding ?? 0)
}
