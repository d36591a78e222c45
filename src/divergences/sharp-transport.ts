import type { Mode } from '../executors/executor.js'
import type { Vector } from '../measures/checks.js'
import type { Measure } from '../measures/measure.js'
import { sizeOf } from '../measures/support.js'
import { sum } from '../measures/vectors.js'
import { checkProblem } from '../solvers/barycenter/problem.js'
import { Sweep } from '../solvers/barycenter/sweep.js'
import { meanOf } from '../solvers/conditional.js'
import { drive, type Outcome, type Verdict } from '../solvers/run/driver.js'
import { converge, coolDown } from '../solvers/epsilon-scaling.js'
import { marginalsOf } from '../solvers/fit.js'
import { worstOf } from '../solvers/run/accuracy.js'
import type { Run, Steps } from '../solvers/run/run.js'
import { CostPotentials, sharpNumbers, sharpUnit, type CostFit } from '../solvers/sharp/cost-potentials.js'
import { meanCostNumbers, meanCostOf } from '../solvers/sharp/mean-cost.js'
import { checkPair, type PairOptions } from './pair.js'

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
function* onEveryRow(run: Run, { plan, q }: CostFit, unit: number): Steps<Float64Array> {
  const { workspace } = run
  const kernel = workspace.kernel(plan.geometry)
  const [sums, costs, p] = [0, 1, 2].map(() => workspace.ones(kernel.rows))
  const overRows = { kernel, scaling: plan.b, sums, transposed: false }
  workspace.apply([{ out: sums, kernel, x: plan.b }])
  meanCostOf(workspace, plan.geometry, undefined, unit)(costs, overRows)
  workspace.applySigned([meanOf(p, q, overRows)])
  workspace.multiply(p, [
    [costs, 1],
    [p, -1],
  ])
  return yield* run.download(p)
}

/** The sharp Sinkhorn cost A_ε = ⟨C, π_ε⟩ with its true gradients (Luise, Rudi, Pontil and Ciliberto 2018). */
export const sharpTransport = <M extends Mode = 'sync'>(
  alpha: Measure,
  beta: Measure,
  options: PairOptions<M>,
): Outcome<M, SharpTransport> =>
  drive(options, () => {
    const { geometry, cost, tolerance, defaultTolerance } = checkPair(alpha, beta, options, [])
    const problem = checkProblem([alpha], beta.support, { epsilon: geometry.epsilon, cost, method: 'ibp' })
    return {
      tolerance,
      defaultTolerance,
      numbers: sharpNumbers(problem) + meanCostNumbers(geometry, sizeOf(alpha.support)),
      *solve(run): Steps<Verdict<SharpTransport>> {
        const sweep = new Sweep(run.workspace, problem)
        const total = sum(beta.masses)
        run.assign(
          sweep.target,
          Float64Array.from(beta.masses, (mass) => Math.log(mass / total)),
        )
        yield* coolDown(run, sweep.towardsTarget)
        const plans = yield* converge(run, sweep.towardsTarget, (latest) => run.isDone(marginalsOf(latest)))
        const unit = sharpUnit(sweep)
        const potentials = new CostPotentials(run, sweep, unit, false)
        // The fit's terms are as large as cost/ε, and each has the rounding of a marginal.
        const floor = plans.rounding * Math.max(1, sweep.plans[0].range / unit)
        const { value, residual } = yield* potentials.solve(tolerance + floor)
        const [fit] = potentials.fits
        const [p, q] = [yield* onEveryRow(run, fit, unit), yield* run.download(fit.q)]
        const gradients = [p.map((x) => unit * x), q.map((y) => unit * y)] as const
        const accuracy = worstOf([marginalsOf(plans), { reached: residual - floor, noise: 0 }])
        const result = {
          value: unit * value,
          gradients,
          marginalError: plans.marginalBound,
          tolerance: run.toleranceFor(accuracy),
          iterations: run.iterations,
        }
        return { result, ...accuracy }
      },
    }
  })
