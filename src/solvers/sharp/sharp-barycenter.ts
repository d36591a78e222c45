import type { Mode } from '../../executors/executor.js'
import { checkKeys } from '../../measures/checks.js'
import type { Measure } from '../../measures/measure.js'
import { sizeOf, type Support } from '../../measures/support.js'
import { extremes } from '../../measures/vectors.js'
import { checkProblem, type ProblemOptions } from '../barycenter/problem.js'
import { Sweep } from '../barycenter/sweep.js'
import { drive, EXECUTION_KEYS, toleranceOf, type Outcome } from '../run/driver.js'
import { converge, coolDown } from '../epsilon-scaling.js'
import type { Run, Steps } from '../run/run.js'
import { descend, DESCENT_COPIES } from '../descent/softmax-descent.js'
import { CostPotentials, sharpNumbers, sharpUnit } from './cost-potentials.js'

export interface SharpOptions<M extends Mode = Mode> extends Omit<ProblemOptions<M>, 'method'> {
  /** A `Right` has a `stationarity` of at most tolerance · ε. Default 1e-4. */
  readonly tolerance?: number
  /** Where the barycenter lies. Default: where the inputs do. */
  readonly support?: Support
}

export interface SharpBarycenter {
  readonly measure: Measure
  /** F(measure) = Σ w_k A_ε(α_k, measure) */
  readonly objective: number
  /** The steepest downward slope of F as mass is added to a cell through d. F is not convex, so this bounds no error. */
  readonly stationarity: number
  readonly tolerance: number
  readonly iterations: number
}

/** The plans and their fits are solved this much finer than the slopes that the descent is working on. */
const INNER_SHARE = 1e-2

/**
 * The logits are log d, and α is the barycenter d ⊙ P that IBP gives for that d. So a step moves α only as far as the
 * plans allow. A step in α itself would have to be tiny: F is steep along shifts of α, and all but kinked where mass
 * crosses between lumps.
 */
function* descendFromIbp(run: Run, sweep: Sweep, unit: number) {
  const potentials = new CostPotentials(run, sweep, unit, true)
  yield* coolDown(run, sweep)
  let slope = 1
  function* objective(logits: Float64Array) {
    run.assign(sweep.d, logits)
    for (;;) {
      const goal = INNER_SHARE * Math.max(run.tolerance, slope)
      const fit = yield* converge(run, sweep, (at) => at.marginalError <= Math.max(goal, at.rounding))
      const { value, residual } = yield* potentials.solve(Math.max(goal, fit.rounding))
      const gradient = yield* run.download(potentials.unexplained)
      const found = Math.max(run.tolerance, -extremes(gradient)[0])
      const isTooRough = goal > 4 * INNER_SHARE * found && !run.stopped
      slope = Math.min(slope, found)
      if (isTooRough) continue
      const [noise, error] = [16 * fit.rounding + fit.marginalError, Math.max(fit.marginalError, residual)]
      return { logMasses: yield* run.download(sweep.target), value, gradient, noise, error }
    }
  }
  return yield* descend(
    objective,
    new Float64Array(sweep.d.size),
    ({ stationarity }) => (run.reached = stationarity) <= run.tolerance || run.stopped !== undefined,
  )
}

/**
 * A measure α at which F(α) = Σ w_k A_ε(α_k, α) is stationary, where A_ε = ⟨C, π_ε⟩ is the transport cost of the entropic
 * plan (Luise, Rudi, Pontil and Ciliberto 2018). It descends from the IBP barycenter.
 */
export const sharpBarycenter = <M extends Mode = 'sync'>(
  measures: readonly Measure[],
  options: SharpOptions<M>,
): Outcome<M, SharpBarycenter> =>
  drive(options, () => {
    checkKeys('options', options, ['epsilon', 'weights', 'cost', 'tolerance', 'support', ...EXECUTION_KEYS])
    const problem = checkProblem(measures, options.support, { ...options, method: 'ibp' })
    const { columns } = problem.geometry
    return {
      tolerance: toleranceOf(options, options.tolerance, 1e-4),
      numbers: sharpNumbers(problem) + DESCENT_COPIES * sizeOf(columns),
      *solve(run): Steps<{ result: SharpBarycenter; reached: number }> {
        const sweep = new Sweep(run.workspace, problem)
        const unit = sharpUnit(sweep)
        const { masses, evaluation, stationarity } = yield* descendFromIbp(run, sweep, unit)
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
  })
