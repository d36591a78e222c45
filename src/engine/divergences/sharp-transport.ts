import type { Mode } from '../../executors/executor.js'
import { apply, fromLogs, kernel, over, type Field, type Fields } from '../../fields/algebra.js'
import type { Geometry } from '../../geometry/geometry.js'
import type { Vector } from '../../measures/checks.js'
import type { Measure } from '../../measures/measure.js'
import { sizeOf } from '../../measures/support.js'
import { sum } from '../../measures/vectors.js'
import { converge, coolDown } from '../accelerations/epsilon-scaling.js'
import { checkProblem, type Problem } from '../barycenter/problem.js'
import { settingOf } from '../barycenter/setting.js'
import { refinedTransport } from '../precise/transport.js'
import { isWorthRefining } from '../precise/when.js'
import { worstOf } from '../run/accuracy.js'
import { drive, type Outcome, type Verdict } from '../run/driver.js'
import { download, downloadAll, scoped } from '../run/loop.js'
import { roughStageOf } from '../run/rough.js'
import type { Run, Steps } from '../run/run.js'
import { costPotentials, sharpCostOf, sharpNumbers } from '../sharp/cost-potentials.js'
import { meanCostNumbers, meanCostOf } from '../sharp/mean-cost.js'
import { meanOf } from '../transport/conditional.js'
import { marginalsOf } from '../transport/fit.js'
import { towards } from '../transport/sinkhorn.js'
import { solvePair } from '../transport/solve.js'
import { checkPair, type PairOptions } from './pair.js'
import { scalingFor } from './plan-means.js'

export interface SharpTransport {
  /** A_ε = ⟨C, π_ε⟩ */
  readonly value: number
  /** Of `value` in the masses of α and of β, each up to a constant, and finite on empty cells too. */
  readonly gradients: readonly [Vector, Vector]
  readonly marginalError: number
  /** The one that was in force. */
  readonly tolerance: number
  readonly iterations: number
}

/** p_i = E[C − q | i], which holds on the empty rows as well. */
function onEveryRow(geometry: Geometry, b: Field, q: Field, unit: number): Field {
  const K = kernel(geometry)
  const overRows = { K, scaling: b, sums: apply(K, b) }
  return over(meanCostOf(geometry, undefined, unit)(overRows), meanOf(q, overRows))
}

/** The rows' scaling as a float32 executor finds it. */
function* roughScalings(rough: Run, { inputs: [{ geometry, masses: alpha }] }: Problem, beta: Vector): Steps<Fields> {
  const { f } = yield* scoped(rough, () => solvePair(rough, { geometry, alpha, beta, tolerance: rough.tolerance }))
  return [scalingFor(alpha, f, geometry.epsilon).field]
}

/** The sharp Sinkhorn cost A_ε = ⟨C, π_ε⟩ with its true gradients (Luise, Rudi, Pontil and Ciliberto 2018). */
export const sharpTransport = <M extends Mode = 'sync'>(
  alpha: Measure,
  beta: Measure,
  options: PairOptions<M>,
): Outcome<M, SharpTransport> =>
  drive(options, () => {
    const { geometry, cost, tolerances } = checkPair('sharpTransport', alpha, beta, options, [])
    const { tolerance } = tolerances
    const problem = checkProblem([alpha], beta.support, { epsilon: geometry.epsilon, cost, method: 'ibp' })
    return {
      ...tolerances,
      numbers: sharpNumbers(problem) + meanCostNumbers(geometry, sizeOf(alpha.support)),
      *solve(run): Steps<Verdict<SharpTransport>> {
        const { plans } = settingOf(run, problem)
        const total = sum(beta.masses)
        const iteration = towards(plans, fromLogs(Float64Array.from(beta.masses, (mass) => Math.log(mass / total))))
        const rough = roughStageOf(run, [plans[0].geometry])
        const start = rough ? roughScalings(rough, problem, beta.masses) : coolDown(run, iteration)
        const sweep = yield* converge(run, iteration, start, (at) => {
          run.report(marginalsOf(at))
          return run.isDone(marginalsOf(at))
        })
        const [cost, { fit }] = [sharpCostOf(plans, false), sweep]
        const { unit } = cost
        // The fit's terms are as large as cost/ε, and each has the rounding of a marginal.
        const floor = fit.rounding * Math.max(1, plans[0].range / unit)
        const { value, residual, q } = yield* costPotentials(run, cost, sweep, tolerance + floor)
        const [onRows, onColumns] = yield* downloadAll(run, [
          onEveryRow(plans[0].geometry, sweep.b[0], q[0], unit),
          q[0],
        ])
        const gradients = [onRows.map((x) => unit * x), onColumns.map((y) => unit * y)] as const
        const plain = { marginals: marginalsOf(fit), transportCost: undefined }
        const pair = { geometry: plans[0].geometry, alpha: alpha.masses, beta: beta.masses, tolerance }
        const refined =
          run.isLimitedByRoundOff(plain.marginals) && isWorthRefining(run, [geometry])
            ? yield* refinedTransport(run, pair, yield* download(run, sweep.a[0]))
            : plain
        const { marginals, transportCost } = refined.marginals.reached < plain.marginals.reached ? refined : plain
        const accuracy = worstOf([marginals, { reached: residual - floor, roundOff: 0 }])
        const result = {
          value: transportCost ?? unit * value,
          gradients,
          marginalError: marginals.reached,
          tolerance: run.toleranceFor(accuracy),
          iterations: run.iterations,
        }
        return { result, ...accuracy }
      },
    }
  })
