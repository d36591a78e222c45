import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import { checkCost } from '../geometry/cost.js'
import { within } from '../geometry/forbidden.js'
import { checkKeys } from '../measures/checks.js'
import type { SolverError } from '../measures/errors.js'
import { checkMeasure, type Measure } from '../measures/measure.js'
import { checkProblem } from '../solvers/barycenter/problem.js'
import {
  driveAsTask,
  EXACT_KEYS,
  exactJob,
  solveExactly,
  type ExactOptions,
} from '../solvers/exact/column-generation.js'
import { provable, type Provable } from '../solvers/run/proofs.js'
import { crossingOf } from './pair.js'

export interface ExactTransport extends Provable {
  /** The cost of a plan from α to β, and so at least the least one. For the default cost, W₂². */
  readonly value: number
  /** No plan costs less, by duality. */
  readonly lowerBound: number
  /** `value` − `lowerBound` */
  readonly gap: number
  /** The one that was in force. */
  readonly tolerance: number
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
    checkMeasure('alpha', alpha)
    const { support, masses } = checkMeasure('beta', beta)
    const { cost, walls } = crossingOf(alpha, beta, checkCost(options.cost), 0)
    const plain = checkProblem([alpha], support, { cost, epsilon: 1, method: 'ibp' })
    const problem = {
      ...plain,
      inputs: plain.inputs.map((input) => ({ ...input, geometry: within(walls, input.geometry) })),
    }
    const statement = { task: 'ot', method: 'exact', measures: [alpha, beta], support, cost: options.cost } as const
    return exactJob(problem, masses, options, function* (run) {
      const bracket = yield* solveExactly(run, problem, masses)
      const result: ExactTransport = {
        value: bracket.upper,
        lowerBound: bracket.lower,
        gap: bracket.gap,
        tolerance: run.toleranceFor(bracket),
        iterations: run.iterations,
        ...provable(statement, bracket.upper, bracket.witness, walls?.from),
      }
      return [result, bracket]
    })
  })
