import type { Mode } from '../../executors/executor.js'
import { checkChoice, checkKeys, show } from '../../measures/checks.js'
import { invalid } from '../../measures/errors.js'
import type { Measure } from '../../measures/measure.js'
import type { Support } from '../../measures/support.js'
import { drive, EXECUTION_KEYS, toleranceOf, type Outcome } from '../driver.js'
import type { Run, Steps } from '../run.js'
import { reachedBy, type Certificate } from './bounds.js'
import { PaperIteration } from './paper.js'
import { barycenterNumbers, checkProblem, PROBLEM_KEYS, type Method, type ProblemOptions } from './problem.js'
import { solveAccelerated } from './solve.js'
import { checkScalings, restore, scalingsOf, type Scalings } from './start.js'
import { Sweep } from './sweep.js'

export interface BarycenterOptions<M extends Mode = Mode> extends ProblemOptions<M> {
  /**
   * A `Right` has F(result) − least F ≤ tolerance · ε, and marginals within the tolerance in L1.
   * Default 1e-4, and 1e-9 for `ibp`.
   */
  readonly tolerance?: number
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

export interface Barycenter {
  readonly measure: Measure
  /** F(measure) − least F is at most this. */
  readonly gap: number
  /** The greatest L1 error in a marginal of the plans behind `gap`. */
  readonly marginalError: number
  /** The one that was asked for, or the default. */
  readonly tolerance: number
  readonly iterations: number
  readonly scalings: Scalings
}

const KEYS = [
  ...PROBLEM_KEYS,
  'tolerance',
  'support',
  'warmStart',
  'algorithm',
  'stopRule',
  'onIterate',
  ...EXECUTION_KEYS,
]

export const defaultTolerance = (method: Method): number => (method === 'ibp' ? 1e-9 : 1e-4)

function checkAlgorithm({ algorithm = 'accelerated', stopRule = 'bound', onIterate }: BarycenterOptions): void {
  checkChoice('algorithm', algorithm, ['accelerated', 'paper'])
  checkChoice('stopRule', stopRule, ['bound', 'relative-change'])
  if (onIterate !== undefined && typeof onIterate !== 'function')
    invalid(`onIterate must be a function, but is ${show(onIterate)}`)
  if (algorithm !== 'paper' && (stopRule !== 'bound' || onIterate)) {
    invalid(
      `${onIterate ? 'onIterate' : 'stopRule relative-change'} belongs to the paper's sweep; add algorithm: 'paper'`,
    )
  }
}

function* massesOf(run: Run, sweep: Sweep): Steps<Float64Array> {
  const masses = yield* run.download(sweep.target)
  for (let i = 0; i < masses.length; i++) masses[i] = Math.exp(masses[i])
  return masses
}

/** Gives the certificate, and the tolerance that the chosen stop rule has met. */
function* iterate(run: Run, sweep: Sweep, options: BarycenterOptions, warm: boolean): Steps<[Certificate, number]> {
  const { algorithm, stopRule, onIterate } = options
  if (algorithm !== 'paper') {
    const certificate = yield* solveAccelerated(run, sweep, warm)
    return [certificate, reachedBy(certificate)]
  }
  const paper = new PaperIteration(run, sweep, function* () {
    if (onIterate) onIterate(yield* massesOf(run, sweep), run.iterations)
  })
  const change = stopRule === 'relative-change' ? yield* paper.untilStill() : undefined
  const certificate = yield* change === undefined ? paper.untilCertified() : paper.certify()
  return [certificate, change ?? reachedBy(certificate)]
}

/**
 * The measure α that minimises F(α) = Σ w_k D(α_k, α), where `method` picks D. After Janati, Cuturi and Gramfort,
 * "Debiased Sinkhorn barycenters" (2020), Algorithm 1; for `ibp`, Benamou, Carlier, Cuturi, Nenna and Peyré (2015).
 */
export const barycenter = <M extends Mode = 'sync'>(
  measures: readonly Measure[],
  options: BarycenterOptions<M>,
): Outcome<M, Barycenter> =>
  drive(options, () => {
    checkKeys('options', options, KEYS)
    checkAlgorithm(options)
    const problem = checkProblem(measures, options.support, options)
    const fallback = options.stopRule === 'relative-change' ? 1e-5 : defaultTolerance(problem.method)
    const warmStart = options.warmStart === undefined ? undefined : checkScalings(options.warmStart, problem)
    return {
      tolerance: toleranceOf(options, options.tolerance, fallback),
      numbers: barycenterNumbers(problem),
      *solve(run) {
        const sweep = new Sweep(run.workspace, problem)
        if (warmStart) restore(run, sweep, warmStart)
        const [{ gap, fit }, reached] = yield* iterate(run, sweep, options, warmStart !== undefined)
        const result = {
          measure: { support: problem.geometry.columns, masses: yield* massesOf(run, sweep) },
          // Two bounds that meet can cross by rounding, and no measure lies below the least.
          gap: Math.max(gap, 0) * problem.geometry.epsilon,
          marginalError: fit.marginalError,
          tolerance: run.tolerance,
          iterations: run.iterations,
          scalings: yield* scalingsOf(run, sweep),
        }
        return { result, reached }
      },
    }
  })
