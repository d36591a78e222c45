import type { Mode } from '../../executors/executor.js'
import { fromLogs, type Fields } from '../../fields/algebra.js'
import { checkOptions } from '../../measures/checks.js'
import type { Inferred } from '../../measures/inference.js'
import type { Measure } from '../../measures/measure.js'
import { sizeOf, type Support } from '../../measures/support.js'
import { extremes } from '../../measures/vectors.js'
import { converge, coolDown } from '../accelerations/epsilon-scaling.js'
import { checkProblem, type ProblemOptions } from '../barycenter/problem.js'
import { atFixedD, settingOf } from '../barycenter/setting.js'
import type { BarycenterSupport } from '../barycenter/support-type.js'
import { descend, DESCENT_COPIES, type Evaluation, type Objective } from '../descent/softmax-descent.js'
import { drive, EXECUTION_KEYS, toleranceOf, type Outcome } from '../run/driver.js'
import { after, done, download, loop } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Iteration } from '../transport/plan.js'
import { costPotentials, sharpCostOf, sharpNumbers, type SharpCost } from './cost-potentials.js'

export interface SharpOptions<M extends Mode = Mode> extends Omit<ProblemOptions<M>, 'method' | 'damping'> {
  /** A `Right` has a `stationarity` of at most tolerance · ε. Default 1e-4. */
  readonly tolerance?: number
  /** Where the barycenter lies. Default: where the inputs do. */
  readonly support?: Support
}

export interface SharpBarycenter<S extends Support = Support> {
  readonly measure: Measure<S>
  /** F(measure) = Σ w_k A_ε(α_k, measure) */
  readonly objective: number
  /** The steepest downward slope of F as mass is added to a cell through d. F is not convex, so this bounds no error. */
  readonly stationarity: number
  readonly tolerance: number
  readonly iterations: number
}

/** The inner solves are this much finer than the descent's current slope. Less gives better gradients, and takes more sweeps. */
const INNER_SHARE = 1e-2

/** What one evaluation hands to the next. `slope` is the least that the descent has met. */
type Warm = { readonly a: Fields; readonly correction?: Fields; readonly slope: number }
type Evaluated = Warm & Evaluation & { readonly error: number }

/**
 * The logits are log d, and α is the barycenter d ⊙ P that IBP gives for that d. So a step moves α only as far as the
 * plans allow. A step in α itself would have to be tiny: F is steep along shifts of α, and all but kinked where mass
 * crosses between lumps.
 */
function evaluated(run: Run, cost: SharpCost, plans: Iteration, near: Warm | undefined): Steps<Evaluated> {
  function* step(warm: Warm) {
    const goal = INNER_SHARE * Math.max(run.tolerance, warm.slope)
    const sweep = yield* converge(run, plans, warm.a, (at) => at.marginalError <= Math.max(goal, at.rounding))
    const { marginalError, rounding } = sweep.fit
    const fitted = yield* costPotentials(run, cost, sweep, Math.max(goal, rounding), warm.correction)
    const gradient = yield* download(run, fitted.unexplained)
    const found = Math.max(run.tolerance, -extremes(gradient)[0])
    const next = { a: sweep.a, correction: fitted.correction, slope: Math.min(warm.slope, found) }
    if (goal > 4 * INNER_SHARE * found && !run.stopped) return next
    const [roundOff, error] = [16 * rounding + marginalError, Math.max(marginalError, fitted.residual)]
    return done({
      logMasses: yield* download(run, sweep.beta),
      value: fitted.value,
      gradient,
      roundOff,
      error,
      ...next,
    })
  }
  return loop(run, () => near ?? after(coolDown(run, plans), (a): Warm => ({ a, slope: 1 })), step)
}

/**
 * A measure α at which F(α) = Σ w_k A_ε(α_k, α) is stationary, where A_ε = ⟨C, π_ε⟩ is the transport cost of the entropic
 * plan (Luise, Rudi, Pontil and Ciliberto 2018). It descends from the IBP barycenter.
 */
export const sharpBarycenter = <M extends Mode = 'sync', I extends Measure = Measure, O = SharpOptions>(
  measures: readonly I[],
  options: SharpOptions<M> & Inferred<O>,
): Outcome<M, SharpBarycenter<BarycenterSupport<I, O>>> =>
  drive<M, SharpBarycenter>(options, () => {
    checkOptions('sharpBarycenter', options, ['epsilon', 'weights', 'cost', 'tolerance', 'support', ...EXECUTION_KEYS])
    const problem = checkProblem(measures, options.support, { ...options, method: 'ibp' })
    const { columns } = problem.geometry
    return {
      tolerance: toleranceOf(options, options.tolerance, 1e-4),
      numbers: sharpNumbers(problem) + DESCENT_COPIES * sizeOf(columns),
      *solve(run): Steps<{ result: SharpBarycenter; reached: number }> {
        const setting = settingOf(run, problem)
        const cost = sharpCostOf(setting.plans, true)
        const { unit } = cost
        const objective: Objective<Evaluated> = (logD, near) =>
          evaluated(run, cost, atFixedD(setting, fromLogs(logD)), near)
        const { masses, evaluation, stationarity } = yield* descend(run, objective, setting.cells)
        const result = {
          measure: { support: columns, masses },
          objective: unit * evaluation.value,
          stationarity: unit * stationarity,
          tolerance: run.tolerance,
          iterations: run.iterations,
        }
        return { result, reached: Math.max(stationarity, evaluation.error) }
      },
    }
  }) as Outcome<M, SharpBarycenter<BarycenterSupport<I, O>>>
