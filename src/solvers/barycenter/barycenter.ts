import type { Mode } from '../../executors/executor.js'
import { checkPaid } from '../../geometry/forbidden.js'
import { checkChoice, checkFlag, checkKeys, show } from '../../measures/checks.js'
import { invalid } from '../../measures/errors.js'
import type { Measure } from '../../measures/measure.js'
import type { Support } from '../../measures/support.js'
import { drive, EXECUTION_KEYS, toleranceOf, tolerancesOf, type Outcome } from '../run/driver.js'
import { provable, type ProofOption, type Provable } from '../run/proofs.js'
import type { Accuracy } from '../run/accuracy.js'
import type { Run, Steps } from '../run/run.js'
import { accuracyOf, gapOf, type Certificate } from './certificate.js'
import { PaperIteration } from './paper.js'
import { barycenterNumbers, defaultToleranceOf, PROBLEM_KEYS, type ProblemOptions } from './problem.js'
import { MOST_STRANDED, obstacleIn, readingsOf, strandedFrom, strandedStall, withinReach } from './readings.js'
import { solveAccelerated, withExactMarginals } from './solve.js'
import { checkScalings, restore, scalingsOf, type Scalings } from './start.js'
import { Sweep } from './sweep.js'
import { witnessOf } from './witness.js'

export interface BarycenterOptions<M extends Mode = Mode> extends ProblemOptions<M>, ProofOption {
  /**
   * A `Right` has F(result) − least F ≤ tolerance · ε, and marginals within the tolerance in L1.
   * Default 1e-4, and 1e-9 for `ibp`: less if ε exceeds the cost's range, and more if rounding rules that out.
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

export interface Barycenter extends Provable {
  readonly measure: Measure
  /** F(measure) − least F is at most this. */
  readonly gap: number
  /** The greatest L1 error in a marginal of the plans behind `gap`. */
  readonly marginalError: number
  /** The one that was in force. */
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
  'proof',
  ...EXECUTION_KEYS,
]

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
function* iterate(
  run: Run,
  sweep: Sweep,
  options: BarycenterOptions,
  warm: boolean,
  hasWalls: boolean,
): Steps<[Certificate, Accuracy]> {
  const { algorithm, stopRule, onIterate } = options
  if (algorithm !== 'paper') {
    const solved = yield* solveAccelerated(run, sweep, warm)
    const certificate = hasWalls && !run.stopped ? yield* withExactMarginals(run, sweep, solved) : solved
    return [certificate, accuracyOf(certificate)]
  }
  const paper = new PaperIteration(run, sweep, function* () {
    if (onIterate) onIterate(yield* massesOf(run, sweep), run.iterations)
  })
  const change = stopRule === 'relative-change' ? yield* paper.untilStill() : undefined
  const certificate = yield* change === undefined ? paper.untilCertified() : paper.certify()
  return [certificate, change === undefined ? accuracyOf(certificate) : { reached: change, noise: 0 }]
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
    const readings = readingsOf(measures, options.support, options)
    const first = readings.next().value
    const { method, geometry } = first.problem
    const { epsilon, columns: support } = geometry
    const warmStart = options.warmStart === undefined ? undefined : checkScalings(options.warmStart, first.problem)
    const keepsWitness = checkFlag('proof', options.proof)
    const { cost, weights } = options
    const statement = { task: 'barycenter', method, epsilon, measures, support, cost, weights } as const
    return {
      ...(options.stopRule === 'relative-change'
        ? { tolerance: toleranceOf(options, options.tolerance, 1e-5) }
        : tolerancesOf(options, ...defaultToleranceOf(first.problem))),
      keepsWitness,
      numbers: barycenterNumbers(first.problem),
      *solve(run) {
        for (let reading = first; ;) {
          const { problem, walls, refusal } = reading
          const sweep = new Sweep(run.workspace, problem)
          if (warmStart) restore(run, sweep, warmStart)
          const [certificate, accuracy] = yield* iterate(
            run,
            sweep,
            options,
            warmStart !== undefined,
            walls !== undefined,
          )
          const masses = withinReach(reading, yield* massesOf(run, sweep))
          const { marginalBound } = certificate.fit
          const [tolerance, stranded] = [run.toleranceFor(accuracy), strandedFrom(reading, masses)]
          const obstacle = accuracy.reached <= tolerance ? obstacleIn(reading, stranded, 4 * marginalBound) : undefined
          if (obstacle !== undefined) {
            sweep.free()
            reading = readings.next(obstacle).value
            continue
          }
          checkPaid(refusal, marginalBound)
          const scalings = yield* scalingsOf(run, sweep)
          const witness = keepsWitness ? yield* witnessOf(run, sweep, certificate) : undefined
          const hasPlans = stranded.mass <= MOST_STRANDED
          const result: Barycenter = {
            measure: { support, masses },
            gap: hasPlans ? Math.max(gapOf(certificate), 0) * epsilon : Infinity,
            marginalError: marginalBound,
            tolerance,
            iterations: run.iterations,
            scalings,
            ...provable(statement, masses, witness, walls?.from),
          }
          return hasPlans ? { result, ...accuracy } : { result, reached: Infinity, stall: strandedStall(stranded.mass) }
        }
      },
    }
  })
