import * as E from 'fp-ts/lib/Either.js'
import type { Mode } from '../../executors/executor.js'
import { detourPrice } from '../../geometry/forbidden.js'
import { checkOptions, checkPositive, type Vector } from '../../measures/checks.js'
import { refuse } from '../../measures/errors.js'
import { checkMeasure, type Measure } from '../../measures/measure.js'
import { roundedUp } from '../../measures/rounding.js'
import { exactly, times } from '../../proof/interval.js'
import { guarded } from '../../proof/verify.js'
import { distanceOf } from '../../engine/barycenter/damping.js'
import { parseOptions, PROBLEM_KEYS, type ProblemOptions } from '../../engine/barycenter/options.js'
import { barycenterNumbers, defaultToleranceOf } from '../../engine/barycenter/problem.js'
import { interpretationsOf, mostInfeasible, type Interpretation } from '../../engine/barycenter/interpretations.js'
import { drive, EXECUTION_KEYS, type Outcome } from '../../engine/run/driver.js'
import { sinkhornNumbers } from '../../engine/run/footprint.js'
import { avoidanceOf, problemOf, type Provable } from '../../engine/run/proofs.js'
import { byChecker, bySolvers, isCheckable } from './brackets.js'
import { gatherEvidence } from './evidence.js'

export interface CertifyOptions<M extends Mode = Mode> extends ProblemOptions<M> {
  /**
   * The tolerance to judge the candidate by, as for `barycenter` and with its defaults. The bounds are made ten times
   * finer, so that they can tell.
   */
  readonly tolerance?: number
}

export interface Certification extends Omit<Provable, 'proof'> {
  /** F(candidate) is at most this. */
  readonly objective: number
  /** F is at least this at every measure. */
  readonly lowerBound: number
  /** F(candidate) − least F is at most this: `objective` − `lowerBound`, but for terms that cancel. */
  readonly gap: number
  /** With `damping`: the L1 distance from the candidate to the exact minimiser is at most this. */
  readonly distance?: number
  /** F(candidate) − least F is at least this. A value at or below 0 says nothing. */
  readonly leastGap: number
  /** `good` if the error is proved at most tolerance · ε, `bad` if proved greater, else `undecided`. */
  readonly verdict: 'good' | 'bad' | 'undecided'
  /** The one that the verdict is about. */
  readonly tolerance: number
  /** Whether the bounds are the independent checker's. On a problem too large for it they are the solvers' own. */
  readonly checked: boolean
  readonly iterations: number
}

/** How much finer than the tolerance the bounds on the least F are. More leaves fewer undecided, and takes more sweeps. */
const MARGIN = 10

/** A default tolerance is at least this many times the rounding of our own solve: the candidate's bound has its own. */
const ROUND_OFF_MARGIN = 3

/** Why some input has no allowed plan to the candidate, but for the rounding of a solver's marginals. */
function obstacleTo(candidate: Vector, interpretation: Interpretation): string | undefined {
  const { forbidden, closed = [], problem } = interpretation
  if (!forbidden) return undefined
  const cell = closed.findIndex((isClosed, j) => isClosed && candidate[j] > 0)
  if (cell >= 0) return `the candidate has mass in cell ${cell}, which some input cannot reach`
  const { mass, input } = mostInfeasible(interpretation, candidate)
  const roundOff = Math.min(1e-6, 1e-12 + (1e-14 * detourPrice(forbidden)) / problem.geometry.epsilon)
  return mass > roundOff ? `${mass.toPrecision(3)} of measures[${input.index}] has no way to the candidate` : undefined
}

function readingFor(masses: Vector, interpretations: ReturnType<typeof interpretationsOf>): Interpretation {
  for (let interpretation = interpretations.next().value; ;) {
    const obstacle = obstacleTo(masses, interpretation)
    if (obstacle === undefined) return interpretation
    interpretation = interpretations.next(obstacle).value
  }
}

/**
 * Bounds on how far anyone's barycenter lies above the least objective. The solvers only find witnesses for the
 * checker, so the bounds hold however the solves ended: those in a `NotConverged` are valid too, only wider.
 */
export const certify = <M extends Mode = 'sync'>(
  candidate: Measure,
  measures: readonly Measure[],
  options: CertifyOptions<M>,
): Outcome<M, Certification> =>
  drive(options, () => {
    checkOptions('certify', options, [...PROBLEM_KEYS, 'tolerance', ...EXECUTION_KEYS])
    if (options.executor?.finestTolerance) {
      refuse(
        'Unsupported',
        `a certificate needs float64, which the ${options.executor.name} executor lacks; use wasm or reference`,
      )
    }
    const interpretations = interpretationsOf(
      measures,
      checkMeasure('candidate', candidate).support,
      parseOptions(options),
    )
    const interpretation = readingFor(candidate.masses, interpretations)
    const { problem, forbidden } = interpretation
    const { epsilon, columns: support } = problem.geometry
    const [fallback, share] = defaultToleranceOf(problem)
    const asked = checkPositive('tolerance', options.tolerance ?? share * fallback)
    const finer = Math.min(asked, 1e-4) / MARGIN
    const [{ cost, weights }, { method, damping }] = [options, problem]
    const statement = { task: 'barycenter', method, damping, epsilon, measures, support, cost, weights } as const
    return {
      tolerance: finer,
      defaultTolerance: finer,
      keepsWitness: isCheckable(problem),
      numbers: barycenterNumbers(problem) + sinkhornNumbers(problem.geometry),
      *solve(run) {
        const { masses } = candidate
        const evidence = yield* gatherEvidence(run, interpretations, interpretation, masses, weights)
        const proved =
          evidence.best.witness &&
          guarded(() =>
            byChecker(problemOf(statement), problem, masses, evidence, { forbiddenFrom: forbidden?.from, goal: finer }),
          )
        const checked = proved !== undefined && E.isRight(proved)
        const { objective, lowerBound, gap, leastGap, massChange } = checked
          ? proved.right
          : bySolvers(problem, masses, evidence)

        const { accuracy, roundOff } = evidence.best
        const tolerance = options.tolerance ?? Math.max(asked, roundedUp(ROUND_OFF_MARGIN * roundOff))
        const [least, most] = times(exactly(tolerance), exactly(epsilon))
        const result: Certification = {
          objective,
          lowerBound,
          gap,
          ...distanceOf(problem, gap),
          leastGap,
          verdict: gap <= least ? 'good' : leastGap > most ? 'bad' : 'undecided',
          tolerance,
          checked,
          iterations: run.iterations,
          ...avoidanceOf({ forbiddenFrom: forbidden?.from, massChange }),
        }
        return { result, reached: run.stopped ? Math.max(accuracy.reached, (gap - leastGap) / epsilon) : 0 }
      },
    }
  })
