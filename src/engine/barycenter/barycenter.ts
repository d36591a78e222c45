import type { Mode } from '../../executors/executor.js'
import { checkFlag, checkOptions } from '../../measures/checks.js'
import type { Inferred, WithProof } from '../../measures/inference.js'
import type { Measure } from '../../measures/measure.js'
import type { Support } from '../../measures/support.js'
import { drive, EXECUTION_KEYS, tolerancesOf, type Outcome } from '../run/driver.js'
import { provable, type ProofOption, type Provable } from '../run/proofs.js'
import { distanceOf } from './damping.js'
import { parseOptions, PROBLEM_KEYS, type ProblemOptions, type VariantOptions } from './options.js'
import { barycenterNumbers, defaultToleranceOf } from './problem.js'
import { provedBarycenter } from './proved.js'
import { interpretationsOf } from './interpretations.js'
import type { BarycenterSupport } from './support-type.js'
import { checkScalings, type Scalings } from './warm-start.js'

export interface BarycenterOptions<M extends Mode = Mode> extends ProblemOptions<M>, VariantOptions, ProofOption {
  /**
   * A `Right` has F(result) − least F ≤ tolerance · ε, and marginals within the tolerance in L1.
   * Default 1e-4, and 1e-9 for `ibp`: less if ε exceeds the cost's range, and more if rounding rules that out.
   */
  readonly tolerance?: number
  /** Where the barycenter lies. Default: where the inputs do. */
  readonly support?: Support
  /** An earlier result with as many inputs and cells. The weights, the masses and ε may have changed. */
  readonly warmStart?: Pick<Barycenter, 'scalings'>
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
    checkOptions('barycenter', options, KEYS)
    const parsed = parseOptions(options)
    const interpretations = interpretationsOf(measures, options.support, parsed)
    const first = interpretations.next().value
    const { method, damping, rho, epsilon, weights, algorithm, stopRule, onIterate } = parsed
    const support = first.problem.geometry.columns
    const warmStart = options.warmStart === undefined ? undefined : checkScalings(options.warmStart, first.problem)
    const keepsWitness = checkFlag('proof', options.proof)
    const { cost } = options
    const byChange = stopRule === 'relative-change'
    const paper = algorithm === 'paper' ? { byChange, onIterate } : undefined
    const statement = { task: 'barycenter', method, damping, rho, epsilon, measures, support, cost, weights } as const
    return {
      ...(byChange
        ? tolerancesOf({ tolerance: options.tolerance ?? 1e-5 }, 0)
        : tolerancesOf(options, ...defaultToleranceOf(first.problem))),
      keepsWitness,
      numbers: barycenterNumbers(first.problem),
      *solve(run) {
        const solved = yield* provedBarycenter(run, interpretations, first, { paper, warmStart, weights })
        const { interpretation, masses, accuracy, marginalError, massChange } = solved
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
          ...provable(statement, masses, solved.witness, { forbiddenFrom: interpretation.forbidden?.from, massChange }),
        }
        const isBlocked = interpretation.forbidden && gap === Infinity
        return isBlocked ? { result, reached: Infinity, stall: NO_FEASIBLE_PLAN } : { result, ...accuracy }
      },
    }
  }) as Outcome<M, WithProof<Barycenter<BarycenterSupport<I, O>>, O>>
