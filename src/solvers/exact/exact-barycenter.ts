import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import { checkKeys, type Numbers } from '../../measures/checks.js'
import type { SolverError } from '../../measures/errors.js'
import type { Measure } from '../../measures/measure.js'
import type { Support } from '../../measures/support.js'
import { checkProblem } from '../barycenter/problem.js'
import { driveAsTask, EXACT_KEYS, exactJob, type ExactOptions } from './column-generation.js'

export interface ExactBarycenterOptions extends ExactOptions {
  /** One for each input, summing to 1. Default equal. */
  readonly weights?: Numbers
  /** Where the barycenter lies. Default: where the inputs do. */
  readonly support?: Support
}

export interface ExactBarycenter {
  readonly measure: Measure
  /** F(measure) = Σ w_k W(α_k, measure) is at most this. */
  readonly objective: number
  /** F is at least this at every measure on the support, by duality. */
  readonly lowerBound: number
  /** `objective` − `lowerBound` */
  readonly gap: number
  readonly tolerance: number
  /** Linear programs solved. */
  readonly iterations: number
}

/** A measure on a given support that minimises Σ w_k W(α_k, α), with no regularisation (Agueh and Carlier 2011). */
export const exactBarycenter = (
  measures: readonly Measure[],
  options: ExactBarycenterOptions = {},
): TaskEither<SolverError<ExactBarycenter>, ExactBarycenter> =>
  driveAsTask(options, () => {
    checkKeys('options', options, [...EXACT_KEYS, 'weights', 'support'])
    const problem = checkProblem(measures, options.support, { ...options, epsilon: 1, method: 'ibp' })
    return exactJob(problem, undefined, options, ({ masses, upper, lower, gap }, { tolerance, iterations }) => ({
      measure: { support: problem.geometry.columns, masses },
      objective: upper,
      lowerBound: lower,
      gap,
      tolerance,
      iterations,
    }))
  })
