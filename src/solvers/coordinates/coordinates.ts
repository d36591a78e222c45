import type { Mode } from '../../executors/executor.js'
import { checkChoice, checkKeys, type Vector } from '../../measures/checks.js'
import { checkMeasure, type Measure } from '../../measures/measure.js'
import { integrate } from '../../measures/vectors.js'
import { Sweep } from '../barycenter/sweep.js'
import { drive, toleranceOf, type Job, type Outcome } from '../driver.js'
import type { Run, Steps } from '../run.js'
import { descend } from '../simplex-descent.js'
import { anchorAt, moveAnchor } from './anchor.js'
import { checkUnrolled, UNROLLED_KEYS, type UnrolledOptions } from './options.js'
import { Unrolled, unrolledNumbers } from './unrolled.js'

export const STARTS = ['target', 'ones'] as const

export interface CoordinatesOptions<M extends Mode = Mode> extends UnrolledOptions<M> {
  /** A `Right` has a `stationarity` of at most this. Default 1e-5. */
  readonly tolerance?: number
  /**
   * Where the sweeps and the weights start. `target` (default): from the target's own scalings, and the weights that
   * they suggest. `ones`: as in the paper, from b_k = d = 1 and equal weights.
   */
  readonly start?: (typeof STARTS)[number]
}

export interface Coordinates {
  /** One for each atom, summing to 1. */
  readonly weights: Vector
  /** The barycenter at those weights, as the sweeps leave it. */
  readonly measure: Measure
  /** ‖measure − target‖² / ‖target‖² */
  readonly loss: number
  /** The steepest downward slope of `loss` as the weights move straight towards one atom. */
  readonly stationarity: number
  /** The greatest L1 error in a marginal of the last sweep's plans. If it is large, take more sweeps. */
  readonly marginalError: number
  readonly tolerance: number
  readonly iterations: number
}

/** A fit that ends with worse marginals has left its start too far behind, and is run again from where it ended. */
const TRUSTED_MARGINAL_ERROR = 1e-3
const RESTARTS = 4

function* fitWeights(run: Run, unrolled: Unrolled, target: Vector, logits: Float64Array) {
  const size = integrate(target, target)
  function* objective(weights: Float64Array) {
    const masses = yield* unrolled.forward(weights)
    const errors = masses.map((mass, i) => mass - target[i])
    const value = integrate(errors, errors) / size
    const cotangent = errors.map((error) => (2 * error) / size)
    const gradient = yield* unrolled.backward(weights, masses, cotangent)
    const noise = 4 * run.workspace.rounding(1e3) * (value + Math.sqrt(value))
    return { value, gradient, noise, masses, marginalError: yield* unrolled.marginalError() }
  }
  return yield* descend(
    objective,
    logits,
    ({ stationarity }) => (run.reached = stationarity) <= run.tolerance || run.stopped !== undefined,
  )
}

export function coordinatesJob(target: Measure, atoms: readonly Measure[], options: CoordinatesOptions): Job<Coordinates> {
  checkKeys('options', options, [...UNROLLED_KEYS, 'tolerance', 'start'])
  const { support } = checkMeasure('target', target)
  const { problem, sweeps } = checkUnrolled(atoms, support, options)
  const isAnchored = checkChoice('start', options.start ?? 'target', STARTS) === 'target'
  return {
    tolerance: toleranceOf(options, options.tolerance, 1e-5),
    numbers: unrolledNumbers(problem, sweeps),
    *solve(run): Steps<{ result: Coordinates; reached: number }> {
      const sweep = new Sweep(run.workspace, problem)
      if (!isAnchored) sweep.fitInputs()
      const logits = isAnchored ? yield* anchorAt(run, sweep, target.masses) : new Float64Array(problem.inputCount)
      const unrolled = new Unrolled(run, sweep, sweeps)
      let point = yield* fitWeights(run, unrolled, target.masses, logits)
      for (let left = isAnchored ? RESTARTS : 0; left > 0 && !run.stopped; left--) {
        if (point.evaluation.marginalError <= TRUSTED_MARGINAL_ERROR) break
        yield* moveAnchor(run, sweep, point.logs)
        point = yield* fitWeights(run, unrolled, target.masses, point.logs)
      }
      const { masses: weights, stationarity, evaluation } = point
      const result = {
        weights,
        measure: { support, masses: evaluation.masses },
        loss: evaluation.value,
        stationarity,
        marginalError: evaluation.marginalError,
        tolerance: run.tolerance,
        iterations: run.iterations,
      }
      return { result, reached: stationarity }
    },
  }
}

/**
 * Barycentric coordinates (Bonneel, Peyré and Cuturi 2016; section 5 of the paper): the weights w whose barycenter α(w)
 * of the atoms minimises ‖α(w) − target‖². The loss need not be convex, so the minimum may be a local one.
 */
export const coordinates = <M extends Mode = 'sync'>(
  target: Measure,
  atoms: readonly Measure[],
  options: CoordinatesOptions<M>,
): Outcome<M, Coordinates> => drive(options, () => coordinatesJob(target, atoms, options))
