import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import { checkKeys } from '../measures/checks.js'
import type { SolverError } from '../measures/errors.js'
import { checkMeasure, type Measure } from '../measures/measure.js'
import { checkProblem } from '../solvers/barycenter/problem.js'
import { driveAsTask, EXACT_KEYS, exactJob, type ExactOptions } from '../solvers/exact/column-generation.js'

export interface ExactTransport {
  /** The cost of a plan from α to β, and so at least the least one. For the default cost, W₂². */
  readonly value: number
  /** No plan costs less, by duality. */
  readonly lowerBound: number
  /** `value` − `lowerBound` */
  readonly gap: number
  /** Linear programs solved. */
  readonly iterations: number
}

/** Optimal transport with no regularisation: the least ⟨C, π⟩ over plans π from α to β (Kantorovich 1942). */
export const exactTransport = (
  alpha: Measure,
  beta: Measure,
  options: ExactOptions = {},
): TaskEither<SolverError<ExactTransport>, ExactTransport> =>
  driveAsTask(options, () => {
    checkKeys('options', options, EXACT_KEYS)
    const [source, { support, masses }] = [checkMeasure('alpha', alpha), checkMeasure('beta', beta)]
    const problem = checkProblem([source], support, { cost: options.cost, epsilon: 1, method: 'ibp' })
    return exactJob(problem, masses, options, ({ upper, lower, gap }, { iterations }) => ({
      value: upper,
      lowerBound: lower,
      gap,
      iterations,
    }))
  })
