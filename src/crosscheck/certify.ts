import type { Mode } from '../executors/executor.js'
import { geometryOf } from '../geometry/geometry.js'
import { costRange } from '../geometry/range.js'
import { checkKeys, checkPositive, type Vector } from '../measures/checks.js'
import { logDensity } from '../measures/entropy.js'
import { refuse } from '../measures/errors.js'
import { checkMeasure, type Measure } from '../measures/measure.js'
import { sizeOf } from '../measures/support.js'
import { integrate, sum } from '../measures/vectors.js'
import { defaultTolerance } from '../solvers/barycenter/barycenter.js'
import { reachedBy } from '../solvers/barycenter/bounds.js'
import {
  barycenterNumbers,
  checkProblem,
  PROBLEM_KEYS,
  type Problem,
  type ProblemOptions,
} from '../solvers/barycenter/problem.js'
import { solveAccelerated } from '../solvers/barycenter/solve.js'
import { Sweep } from '../solvers/barycenter/sweep.js'
import { drive, EXECUTION_KEYS, type Outcome } from '../solvers/driver.js'
import { sinkhornNumbers } from '../solvers/footprint.js'
import type { Run, Steps } from '../solvers/run.js'
import { sinkhorn } from '../solvers/sinkhorn.js'
import { symmetric } from '../solvers/symmetric.js'

export interface CertifyOptions<M extends Mode = Mode> extends ProblemOptions<M> {
  /**
   * The tolerance to judge the candidate by, as for `barycenter` and with its defaults. The bounds are made ten times
   * finer, so that they can tell.
   */
  readonly tolerance?: number
}

export interface Certification {
  /** F(candidate) is at most this. */
  readonly objective: number
  /** F is at least this at every measure. */
  readonly lowerBound: number
  /** `objective` − `lowerBound`: F(candidate) − least F is at most this. */
  readonly gap: number
  /** F(candidate) − least F is at least this. A value at or below 0 says nothing. */
  readonly leastGap: number
  /** `good` if the error is proved at most tolerance · ε, `bad` if proved greater, else `undecided`. */
  readonly verdict: 'good' | 'bad' | 'undecided'
  /** The one that the verdict is about. */
  readonly tolerance: number
  readonly iterations: number
}

/** How much finer than the tolerance the bounds on the least F are. */
const MARGIN = 10

/** A weighted sum of values, each within its error bound of the truth. */
class Interval {
  low = 0
  high = 0

  add(weight: number, { value, errorBound }: { value: number; errorBound: number }): void {
    this.low += weight * value - Math.abs(weight) * errorBound
    this.high += weight * value + Math.abs(weight) * errorBound
  }
}

/** ε KL(masses | uniform) */
const entropyTerm = ({ geometry }: Problem, masses: Vector) => {
  const logs = logDensity({ support: { kind: 'bins', size: masses.length }, masses }, 'uniform')
  return { value: (geometry.epsilon * integrate(masses, logs)) / sum(masses), errorBound: 0 }
}

/** The marginal error at which a transport value is good to a small share of what the verdict turns on. */
const innerTolerance = ({ inputs }: Problem, tolerance: number) =>
  Math.min(
    1e-9,
    tolerance / MARGIN / 10 / Math.max(...inputs.map(({ geometry }) => costRange(geometry) / geometry.epsilon)),
  )

/** The terms of F that do not depend on α, and that the solver's own bounds leave out. */
function* constantPart(run: Run, problem: Problem, tolerance: number): Steps<Interval> {
  const part = new Interval()
  for (const { weight, masses, geometry } of problem.inputs) {
    if (problem.method === 'ibp') part.add(weight, entropyTerm(problem, masses))
    if (problem.method !== 'debiased') continue
    const own = geometryOf(geometry.rows, geometry.rows, problem.cost, geometry.epsilon)
    part.add(-weight / 2, yield* symmetric(run, { geometry: own, alpha: masses, tolerance }))
  }
  return part
}

/** The other terms of F at the candidate, each from a transport problem of its own. */
function* variablePart(run: Run, problem: Problem, candidate: Vector, tolerance: number): Steps<Interval> {
  const part = new Interval()
  for (const { weight, masses, geometry } of problem.inputs) {
    part.add(weight, yield* sinkhorn(run, { geometry, alpha: masses, beta: candidate, tolerance }))
  }
  if (problem.method === 'ibp') part.add(1, entropyTerm(problem, candidate))
  if (problem.method === 'debiased')
    part.add(-0.5, yield* symmetric(run, { geometry: problem.geometry, alpha: candidate, tolerance }))
  return part
}

/**
 * Bounds, rigorous up to rounding, on how far anyone's barycenter lies above the least objective. They hold however
 * the solves behind them ended, so those in a `NotConverged` are valid too, only wider.
 */
export const certify = <M extends Mode = 'sync'>(
  candidate: Measure,
  measures: readonly Measure[],
  options: CertifyOptions<M>,
): Outcome<M, Certification> =>
  drive(options, () => {
    checkKeys('options', options, [...PROBLEM_KEYS, 'tolerance', ...EXECUTION_KEYS])
    if (options.executor?.finestTolerance) {
      refuse(
        'Unsupported',
        `a certificate needs float64, which the ${options.executor.name} executor lacks; use wasm or reference`,
      )
    }
    const problem = checkProblem(measures, checkMeasure('candidate', candidate).support, options)
    const { epsilon, columns } = problem.geometry
    const judged = checkPositive('tolerance', options.tolerance ?? defaultTolerance(problem.method))
    return {
      tolerance: Math.min(judged, 1e-4) / MARGIN,
      numbers: barycenterNumbers(problem) + sinkhornNumbers(problem.geometry),
      *solve(run) {
        const tolerance = innerTolerance(problem, judged)
        const constant = yield* constantPart(run, problem, tolerance)
        const variable = yield* variablePart(run, problem, candidate.masses, tolerance)
        const own = yield* solveAccelerated(run, new Sweep(run.workspace, problem), false)

        const { fit } = own
        const uniformTerm = problem.method === 'ibp' ? Math.log(sizeOf(columns)) : 0
        const least = epsilon * (own.lower + uniformTerm - fit.rounding)
        const most = least + epsilon * (own.gap + 2 * fit.rounding)
        const [objective, lowerBound] = [constant.high + variable.high, constant.low + least]
        const [gap, leastGap] = [objective - lowerBound, variable.low - most]
        const verdict = gap <= judged * epsilon ? 'good' : leastGap > judged * epsilon ? 'bad' : 'undecided'
        const result: Certification = {
          objective,
          lowerBound,
          gap,
          leastGap,
          verdict,
          tolerance: judged,
          iterations: run.iterations,
        }
        return { result, reached: run.stopped ? Math.max(reachedBy(own), (gap - leastGap) / epsilon) : 0 }
      },
    }
  })
