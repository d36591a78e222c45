// A barycenter's options, and their parsed form, in which an unsupported combination cannot be written.
import type { Mode } from '../../executors/executor.js'
import { checkCost, checkPayable, type Cost } from '../../geometry/cost.js'
import { checkChoice, checkDamping, checkPositive, checkRho, show, type Numbers } from '../../measures/checks.js'
import { cannotCombine, invalid } from '../../measures/errors.js'
import type { Execution } from '../run/driver.js'

export const METHODS = ['debiased', 'ibp', 'product'] as const

/** The D in Σ w_k D(α_k, α): S_ε for `debiased`, OT^U for `ibp`, OT^⊗ for `product`. */
export type Method = (typeof METHODS)[number]

/** What defines a barycenter, beside its inputs. */
export interface ProblemOptions<M extends Mode = Mode> extends Execution<M> {
  /** K = exp(−C/ε). */
  readonly epsilon: number
  /** Default `debiased`. */
  readonly method?: Method
  /** λ: adds λ ε KL(α | U) to the objective, which stops the ringing of `debiased` and `product`. Try 0.03. Default 0. */
  readonly damping?: number
  /** One for each input, summing to 1. Default equal. */
  readonly weights?: Numbers
  /** Default ‖x − y‖². A matrix has the inputs' cells as rows and the barycenter's as columns. */
  readonly cost?: Cost
}

export const PROBLEM_KEYS = ['epsilon', 'method', 'damping', 'weights', 'cost'] as const

export interface VariantOptions {
  /**
   * ρ: the inputs may have any mass, and so may the barycenter. Mass that would cost over about 2ρ to move is dropped.
   * The tolerance is then for each unit of `transportedMass`. For `debiased` with no damping.
   */
  readonly rho?: number
  /** `paper` runs Algorithm 1 exactly as printed. Default `accelerated`. */
  readonly algorithm?: 'accelerated' | 'paper'
  /**
   * `relative-change` stops the paper's algorithm once max |α − previous α| / max α ≤ tolerance (default 1e-5).
   * That proves nothing about the error: read `gap`. Default `bound`.
   */
  readonly stopRule?: 'bound' | 'relative-change'
  /** With the paper's algorithm: gets α after every sweep, as computed, so not quite of mass 1. */
  readonly onIterate?: (masses: Float64Array, sweep: number) => void
}

type Balanced =
  | { readonly method: 'debiased' | 'product'; readonly damping: number; readonly rho?: undefined }
  | { readonly method: 'ibp'; readonly damping: 0; readonly rho?: undefined }
type Unbalanced = { readonly method: 'debiased'; readonly damping: 0; readonly rho: number }

type Accelerated = { readonly algorithm: 'accelerated'; readonly stopRule: 'bound'; readonly onIterate?: undefined }
type AsPrinted = {
  readonly algorithm: 'paper'
  readonly stopRule: 'bound' | 'relative-change'
  readonly onIterate?: VariantOptions['onIterate']
}

type Variant = (Balanced & (Accelerated | AsPrinted)) | (Unbalanced & Accelerated)

/** The weights are checked later, against the number of inputs. */
export type ParsedOptions = Variant & { readonly epsilon: number; readonly cost: Cost; readonly weights?: Numbers }

function parseObjective(options: ProblemOptions & VariantOptions, epsilon: number): Balanced | Unbalanced {
  const other = ['sharp', 'exact'].find((name) => name === options.method)
  if (other)
    invalid(
      `method must be one of ${METHODS.join(', ')}; the ${other} barycenter has a function of its own, ${other}Barycenter`,
    )
  const method = checkChoice('method', options.method ?? 'debiased', METHODS)
  const damping = checkDamping(options.damping)
  const rho = checkRho(options.rho, epsilon)
  if (rho !== undefined) {
    if (method !== 'debiased') cannotCombine('rho', `method '${method}'`, "Use method 'debiased'")
    if (damping > 0) cannotCombine('rho', 'damping', 'Set damping to 0')
    return { method, damping: 0, rho }
  }
  if (method !== 'ibp') return { method, damping }
  if (damping > 0) cannotCombine('damping', "method 'ibp'", "Use method 'product', which equals 'ibp' at damping 1")
  return { method, damping: 0 }
}

function parseAlgorithm({
  algorithm = 'accelerated',
  stopRule = 'bound',
  onIterate,
}: VariantOptions): Accelerated | AsPrinted {
  checkChoice('algorithm', algorithm, ['accelerated', 'paper'])
  checkChoice('stopRule', stopRule, ['bound', 'relative-change'])
  if (onIterate !== undefined && typeof onIterate !== 'function')
    invalid(`onIterate must be a function, but is ${show(onIterate)}`)
  if (algorithm === 'paper') return { algorithm, stopRule, onIterate }
  if (onIterate || stopRule !== 'bound')
    cannotCombine(
      onIterate ? 'onIterate' : `stopRule '${stopRule}'`,
      `algorithm '${algorithm}'`,
      "Use algorithm 'paper'",
    )
  return { algorithm, stopRule }
}

export function parseOptions(options: ProblemOptions & VariantOptions): ParsedOptions {
  const common = {
    epsilon: checkPositive('epsilon', options.epsilon),
    cost: checkCost(options.cost),
    weights: options.weights,
  }
  const objective = parseObjective(options, common.epsilon)
  const algorithm = parseAlgorithm(options)
  if (objective.rho === undefined) return { ...common, ...objective, ...algorithm }
  if (algorithm.algorithm === 'paper') cannotCombine('rho', "algorithm 'paper'", "Use algorithm 'accelerated'")
  return { ...common, ...objective, ...algorithm, cost: checkPayable(common.cost) }
}
