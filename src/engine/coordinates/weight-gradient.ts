import type { Mode } from '../../executors/executor.js'
import { checkOptions, checkNumbers, type Numbers, type Vector } from '../../measures/checks.js'
import { invalid } from '../../measures/errors.js'
import { checkWeights, type Measure } from '../../measures/measure.js'
import { sizeOf, type Support } from '../../measures/support.js'
import { integrate } from '../../measures/vectors.js'
import { settingOf } from '../barycenter/setting.js'
import { drive, type Outcome } from '../run/driver.js'
import { checkUnrolled, UNROLLED_KEYS, type UnrolledOptions } from './options.js'
import { differentiated, fromOnes, unrolledNumbers } from './unrolled.js'

export interface WeightGradientOptions<M extends Mode = Mode> extends UnrolledOptions<M> {
  /** The gradient of a loss in the barycenter's masses, or a function that gives it for those masses. */
  readonly cotangent: Numbers | ((masses: Vector) => Numbers)
  /** One for each input, summing to 1. Default equal. */
  readonly weights?: Numbers
  /** Where the barycenter lies. Default: where the inputs do. */
  readonly support?: Support
}

export interface WeightGradient {
  /** α after the last sweep, scaled to mass 1. */
  readonly measure: Measure
  /** Entry k is the loss's slope as the weights move straight towards input k alone. So ⟨weights, gradient⟩ = 0. */
  readonly gradient: Vector
  /** The greatest L1 error in a marginal of the last sweep's plans: how far the sweeps were from converging. */
  readonly marginalError: number
}

function checkCotangent(given: unknown, cells: number): Float64Array {
  const cotangent = checkNumbers('cotangent', given)
  if (cotangent.length !== cells)
    invalid(`cotangent has ${cotangent.length} entries for ${cells} cells; give one for each`)
  return Float64Array.from(cotangent)
}

/**
 * The gradient in the weights of any loss of α, the iterate of Algorithm 1 after `sweeps` sweeps, by reverse mode. It is
 * exact for that iterate, converged or not.
 */
export const weightGradient = <M extends Mode = 'sync'>(
  measures: readonly Measure[],
  options: WeightGradientOptions<M>,
): Outcome<M, WeightGradient> =>
  drive(options, () => {
    checkOptions('weightGradient', options, [...UNROLLED_KEYS, 'cotangent', 'weights', 'support'])
    const { problem, sweeps } = checkUnrolled(measures, options.support, options)
    const weights = checkWeights(options.weights, problem.inputCount)
    const { columns } = problem.geometry
    const { cotangent } = options
    if (typeof cotangent !== 'function') checkCotangent(cotangent, sizeOf(columns))
    return {
      // Nothing here converges: the sweeps are few and fixed, and all of them are run.
      tolerance: Infinity,
      numbers: unrolledNumbers(problem, sweeps),
      growsWith: 'sweeps',
      *solve(run) {
        const {
          masses,
          gradient: slopes,
          marginalError,
        } = yield* differentiated(run, fromOnes(settingOf(run, problem), sweeps), weights, (at) =>
          checkCotangent(typeof cotangent === 'function' ? cotangent(at.slice()) : cotangent, at.length),
        )
        const mean = integrate(weights, slopes)
        const gradient = slopes.map((slope) => slope - mean)
        return { result: { measure: { support: columns, masses }, gradient, marginalError }, reached: 0 }
      },
    }
  })
