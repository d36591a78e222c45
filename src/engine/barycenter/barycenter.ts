import type { Mode } from '../../executors/executor.js'
import { checkChoice, checkFlag, checkKeys, show } from '../../measures/checks.js'
import { invalid } from '../../measures/errors.js'
import type { BarycenterSupport, Inferred, WithProof } from '../../measures/inference.js'
import type { Measure } from '../../measures/measure.js'
import type { Support } from '../../measures/support.js'
import { drive, EXECUTION_KEYS, tolerancesOf, type Outcome } from '../run/driver.js'
import { provable, type ProofOption, type Provable } from '../run/proofs.js'
import { distanceOf } from './damping.js'
import { barycenterNumbers, defaultToleranceOf, PROBLEM_KEYS, type ProblemOptions } from './problem.js'
import { provedBarycenter } from './proved.js'
import { readingsOf } from './readings.js'
import { checkScalings, type Scalings } from './warm-start.js'

export interface BarycenterOptions<M extends Mode = Mode> extends ProblemOptions<M>, ProofOption {
  /**
   * A `Right` has F(result) − least F ≤ tolerance · ε, and marginals within the tolerance in L1.
   * Default 1e-4, and 1e-9 for `ibp`: less if ε exceeds the cost's range, and more if rounding rules that out.
   */
  readonly tolerance?: number
  /**
   * ρ: the inputs may have any mass, and so may the barycenter. Mass that would cost over about 2ρ to move is dropped.
   * The tolerance is then for each unit of `transportedMass`. For `debiased` with no damping.
   */
  readonly rho?: number
  /** Where the barycenter lies. Default: where the inputs do. */
  readonly support?: Support
  /** An earlier result with as many inputs and cells. The weights, the masses and ε may have changed. */
  readonly warmStart?: Pick<Barycenter, 'scalings'>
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

export interface Barycenter<S extends Support = Support> extends Provable {
  readonly measure: Measure<S>
  /** F(measure) − least F is at most this. */
  readonly gap: number
  /** With `damping`: the L1 distance from `measure` to the exact minimiser is at most this. */
  readonly distance?: number
  /** With `rho`: the weighted mean of the masses of the minimiser's plans, from above. */
  readonly transportedMass?: number
  /** The greatest L1 error in a marginal of the plans behind `gap`. */
  readonly marginalError: number
  /** The one that was in force. */
  readonly tolerance: number
  readonly iterations: number
  readonly scalings: Scalings
}

const KEYS = [
  ...PROBLEM_KEYS,
  'rho',
  'tolerance',
  'support',
  'warmStart',
  'algorithm',
  'stopRule',
  'onIterate',
  'proof',
  ...EXECUTION_KEYS,
]

function checkAlgorithm({ algorithm = 'accelerated', stopRule = 'bound', onIterate, rho }: BarycenterOptions): void {
  checkChoice('algorithm', algorithm, ['accelerated', 'paper'])
  checkChoice('stopRule', stopRule, ['bound', 'relative-change'])
  if (onIterate !== undefined && typeof onIterate !== 'function')
    invalid(`onIterate must be a function, but is ${show(onIterate)}`)
  if (algorithm === 'paper' && rho !== undefined) invalid("the paper's algorithm has no rho; leave one out")
  if (algorithm !== 'paper' && (stopRule !== 'bound' || onIterate)) {
    invalid(
      `${onIterate ? 'onIterate' : 'stopRule relative-change'} belongs to the paper's sweep; add algorithm: 'paper'`,
    )
  }
}

const NO_FEASIBLE_PLAN = 'its marginals are too rough to find plans that avoid the forbidden moves; raise epsilon'

/**
 * The measure α that minimises F(α) = Σ w_k D(α_k, α), where `method` picks D, plus λ ε KL(α | U) with `damping`
 * (Chizat 2023). After Janati, Cuturi and Gramfort,
 * "Debiased Sinkhorn barycenters" (2020), Algorithm 1; for `ibp`, Benamou, Carlier, Cuturi, Nenna and Peyré (2015).
 */
export const barycenter = <M extends Mode = 'sync', I extends Measure = Measure, O = BarycenterOptions>(
  measures: readonly I[],
  options: BarycenterOptions<M> & Inferred<O>,
): Outcome<M, WithProof<Barycenter<BarycenterSupport<I, O>>, O>> =>
  drive<M, Barycenter>(options, () => {
    checkKeys('options', options, KEYS)
    checkAlgorithm(options)
    const readings = readingsOf(measures, options.support, options)
    const first = readings.next().value
    const { method, damping, geometry } = first.problem
    const { epsilon, columns: support } = geometry
    const warmStart = options.warmStart === undefined ? undefined : checkScalings(options.warmStart, first.problem)
    const keepsWitness = checkFlag('proof', options.proof)
    const { cost, weights, rho, algorithm, onIterate } = options
    const byChange = options.stopRule === 'relative-change'
    const paper = algorithm === 'paper' ? { byChange, onIterate } : undefined
    const statement = { task: 'barycenter', method, damping, rho, epsilon, measures, support, cost, weights } as const
    return {
      ...(byChange
        ? tolerancesOf({ tolerance: options.tolerance ?? 1e-5 }, 0)
        : tolerancesOf(options, ...defaultToleranceOf(first.problem))),
      keepsWitness,
      numbers: barycenterNumbers(first.problem),
      *solve(run) {
        const solved = yield* provedBarycenter(run, readings, first, { paper, warmStart, weights })
        const { reading, masses, accuracy, marginalError, massChange } = solved
        const gap = solved.gap * epsilon * (solved.transportedMass ?? 1)
        const result: Barycenter = {
          measure: { support, masses },
          gap,
          ...distanceOf(first.problem, gap),
          ...(rho && { transportedMass: solved.transportedMass }),
          marginalError,
          tolerance: run.toleranceFor(accuracy),
          iterations: run.iterations,
          scalings: solved.scalings,
          ...provable(statement, masses, solved.witness, { forbiddenFrom: reading.forbidden?.from, massChange }),
        }
        const isBlocked = reading.forbidden && gap === Infinity
        return isBlocked ? { result, reached: Infinity, stall: NO_FEASIBLE_PLAN } : { result, ...accuracy }
      },
    }
  }) as Outcome<M, WithProof<Barycenter<BarycenterSupport<I, O>>, O>>
