import { checkOptions, type Numbers } from '../../measures/checks.js'
import type { Inferred, WithProof } from '../../measures/inference.js'
import type { Measure } from '../../measures/measure.js'
import { checkStraight, type Support } from '../../measures/support.js'
import { parseOptions } from '../barycenter/options.js'
import { overInterpretations, interpretationsOf } from '../barycenter/interpretations.js'
import type { BarycenterSupport } from '../barycenter/support-type.js'
import type { Outcome } from '../run/driver.js'
import { provable, type Provable } from '../run/proofs.js'
import { driveAsTask, EXACT_KEYS, exactJob, solveExactly, type ExactOptions } from './column-generation.js'
import { tightened } from './feasible-cost.js'

export interface ExactBarycenterOptions extends ExactOptions {
  /** One for each input, summing to 1. Default equal. */
  readonly weights?: Numbers
  /** Where the barycenter lies. Default: where the inputs do. */
  readonly support?: Support
}

declare const distinct: unique symbol

/** TypeScript leaves out of `O` any part of an argument whose type is identical to the parameter's. This one never is. */
interface DistinctOptions extends ExactBarycenterOptions {
  readonly [distinct]?: never
}

export interface ExactBarycenter<S extends Support = Support> extends Provable {
  readonly measure: Measure<S>
  /** F(measure) = Σ w_k W(α_k, measure) is at most this. */
  readonly objective: number
  /** F is at least this at every measure on the support, by duality. */
  readonly lowerBound: number
  /** `objective` − `lowerBound` */
  readonly gap: number
  /** The one that was in force. */
  readonly tolerance: number
  /** Linear programs solved. */
  readonly iterations: number
}

/** A measure on a given support that minimises Σ w_k W(α_k, α), with no regularisation (Agueh and Carlier 2011). */
export function exactBarycenter<O = object, I extends Measure = Measure>(
  measures: readonly I[],
  options: DistinctOptions & Inferred<O> = {} as Inferred<O> & object,
): Outcome<'async', WithProof<ExactBarycenter<BarycenterSupport<I, O>>, O>> {
  return driveAsTask(options, () => {
    checkOptions('exactBarycenter', options, [...EXACT_KEYS, 'weights', 'support'])
    const parsed = parseOptions({ ...options, epsilon: 1, method: 'ibp' })
    const interpretations = interpretationsOf(measures, options.support, parsed, true)
    const first = interpretations.next().value
    const { columns: support } = first.problem.geometry
    const { cost, weights } = options
    if ('power' in first.problem.cost)
      checkStraight([support], 'the exact barycenter', 'pass the squared arcs as a cost matrix')
    const statement = { task: 'barycenter', method: 'exact', measures, support, cost, weights } as const
    return exactJob(first.problem, undefined, options, function* (run) {
      const { interpretation, masses, accuracy } = yield* overInterpretations(
        run,
        interpretations,
        first,
        function* (problem) {
          const accuracy = yield* solveExactly(run, problem, undefined)
          return { masses: accuracy.masses, accuracy, residualMass: 2 * accuracy.marginalError }
        },
      )
      const bracket = tightened(interpretation.problem, accuracy, {
        beta: masses,
        isFixed: false,
        weights,
        tolerance: run.tolerance,
      })
      const result: ExactBarycenter = {
        measure: { support, masses },
        objective: bracket.upper,
        lowerBound: bracket.lower,
        gap: bracket.gap,
        tolerance: run.toleranceFor(bracket),
        iterations: run.iterations,
        ...provable(statement, masses, bracket.witness, {
          forbiddenFrom: interpretation.forbidden?.from,
          massChange: bracket.massChange,
        }),
      }
      return [result, bracket]
    })
  }) as Outcome<'async', WithProof<ExactBarycenter<BarycenterSupport<I, O>>, O>>
}
