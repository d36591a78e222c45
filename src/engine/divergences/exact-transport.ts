import { checkCost } from '../../geometry/cost.js'
import { ROUNDING_OF_MASS, within } from '../../geometry/forbidden.js'
import { checkOptions } from '../../measures/checks.js'
import type { Inferred, WithProof } from '../../measures/inference.js'
import { checkMeasure, type Measure } from '../../measures/measure.js'
import { checkStraight } from '../../measures/support.js'
import { sum } from '../../measures/vectors.js'
import { checkProblem } from '../barycenter/problem.js'
import { driveAsTask, EXACT_KEYS, exactJob, solveExactly, type ExactOptions } from '../exact/column-generation.js'
import { tightened } from '../exact/feasible-cost.js'
import type { Move } from '../exact/witness.js'
import type { Outcome } from '../run/driver.js'
import { provable, type Provable } from '../run/proofs.js'
import { interpretCost } from './pair.js'

export interface ExactTransport extends Provable {
  /** The cost of a plan from α to β, and so at least the least one. For the default cost, W₂². */
  readonly value: number
  /** No plan costs less, by duality. */
  readonly lowerBound: number
  /** `value` − `lowerBound` */
  readonly gap: number
  /** That plan, which is sparse: `[from, to, mass]` for each pair of cells that it joins, in the order of the cells. */
  readonly moves: readonly Move[]
  /** The L1 errors of its two marginals, added up. */
  readonly marginalError: number
  /** The one that was in force. */
  readonly tolerance: number
  /** Linear programs solved. */
  readonly iterations: number
}

/** A tiny move is dropped only if it is also under this share of both its cells. More would drop real moves of light cells. */
const ROUND_OFF_SHARE = 1e-9

/** Optimal transport with no regularisation: the least ⟨C, π⟩ over plans π from α to β (Kantorovich 1942). */
export const exactTransport = <O = ExactOptions>(
  alpha: Measure,
  beta: Measure,
  options: ExactOptions & Inferred<O> = {} as Inferred<O> & object,
): Outcome<'async', WithProof<ExactTransport, O>> =>
  driveAsTask(options, () => {
    checkOptions('exactTransport', options, EXACT_KEYS)
    checkMeasure('alpha', alpha)
    const { support, masses } = checkMeasure('beta', beta)
    if ('power' in checkCost(options.cost))
      checkStraight([alpha.support, support], 'exact transport', 'pass the squared arcs as a cost matrix')
    const { cost, forbidden } = interpretCost(alpha, beta, checkCost(options.cost), 0)
    const plain = checkProblem([alpha], support, { cost, epsilon: 1, method: 'ibp' })
    const problem = {
      ...plain,
      inputs: plain.inputs.map((input) => ({ ...input, geometry: within(forbidden, input.geometry) })),
    }
    const statement = { task: 'ot', method: 'exact', measures: [alpha, beta], support, cost: options.cost } as const
    return exactJob(problem, masses, options, function* (run) {
      const bracket = tightened(problem, yield* solveExactly(run, problem, masses), {
        beta: masses,
        isFixed: true,
        tolerance: run.tolerance,
      })
      const moves = bracket.moves(0)
      // Where sums of masses tie, their rounding leaves moves that belong to no plan.
      const isRoundOff = ([from, to, mass]: Move) =>
        mass <= ROUNDING_OF_MASS &&
        (mass < ROUND_OFF_SHARE * Math.min(alpha.masses[from], masses[to]) ||
          (forbidden && forbidden.matrix[from][to] >= forbidden.from))
      const result: ExactTransport = {
        value: bracket.upper,
        lowerBound: bracket.lower,
        gap: bracket.gap,
        moves: moves.filter((move) => !isRoundOff(move)).sort((x, y) => x[0] - y[0] || x[1] - y[1]),
        marginalError: bracket.marginalError + 2 * sum(moves.filter(isRoundOff).map(([, , mass]) => mass)),
        tolerance: run.toleranceFor(bracket),
        iterations: run.iterations,
        ...provable(statement, bracket.upper, bracket.witness, {
          forbiddenFrom: forbidden?.from,
          massChange: bracket.massChange,
        }),
      }
      return [result, bracket]
    })
  }) as Outcome<'async', WithProof<ExactTransport, O>>
