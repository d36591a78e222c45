import type { Mode } from '../../executors/executor.js'
import { checkCount, checkOptions, checkPositive, type Numbers } from '../../measures/checks.js'
import { invalid } from '../../measures/errors.js'
import { checkMeasures, checkWeights, type Measure } from '../../measures/measure.js'
import type { Positioned } from '../../measures/positions.js'
import { checkStraight, type Cloud } from '../../measures/support.js'
import { accuracyOf, gapOf } from '../barycenter/certificate.js'
import { barycenterNumbers, checkProblem } from '../barycenter/problem.js'
import { drive, EXECUTION_KEYS, toleranceOf, type Execution, type Outcome, type Verdict } from '../run/driver.js'
import type { Steps } from '../run/run.js'
import { frankWolfe } from './frank-wolfe.js'
import { cloudOf, occupiedCloud, type Position } from './points.js'

export interface FreeSupportOptions<M extends Mode = Mode> extends Execution<M> {
  /** K = exp(−‖x − y‖²/ε). */
  readonly epsilon: number
  /** One for each input, summing to 1. Default equal. */
  readonly weights?: Numbers
  /** A `Right` has a `searchedGap` of at most tolerance · ε, and marginals within the tolerance. Default 1e-3. */
  readonly tolerance?: number
  /** The result has at most this many points. Default 2,000. */
  readonly maxPoints?: number
}

export interface FreeSupportBarycenter {
  readonly measure: Measure<Cloud>
  /**
   * No measure on these points and on those that the last search reached has an objective lower by more than this. The
   * search climbs from many seeds, but it is local, so this is no proof for all of ℝ^d.
   */
  readonly searchedGap: number
  readonly marginalError: number
  readonly tolerance: number
  readonly iterations: number
}

/** A round holds the points, and four probes for each. */
const NUMBERS_PER_POINT = 6

function positioned(measure: Measure, k: number): Measure<Positioned> {
  const { support, masses } = measure
  return support.kind === 'bins'
    ? invalid(`measures[${k}] lies on bins, which have no position; put it on a cloud or a grid`)
    : { support, masses }
}

/**
 * The debiased barycenter with no support given: it finds its own points in ℝ^d, by Frank–Wolfe (Luise, Salzo, Pontil
 * and Ciliberto 2019). The inputs may lie on different clouds or grids, of one dimension.
 */
export const freeSupportBarycenter = <M extends Mode = 'sync'>(
  measures: readonly Measure[],
  options: FreeSupportOptions<M>,
): Outcome<M, FreeSupportBarycenter> =>
  drive(options, () => {
    checkOptions('freeSupportBarycenter', options, ['epsilon', 'weights', 'tolerance', 'maxPoints', ...EXECUTION_KEYS])
    const all = checkMeasures(measures).map(positioned)
    checkStraight(
      all.map(({ support }) => support),
      'a free support',
      'use barycenter on a fixed one',
    )
    const given = Array.from(checkWeights(options.weights, all.length))
    const [inputs, weights] = [
      all.filter((_, k) => given[k] > 0).map(occupiedCloud),
      given.filter((weight) => weight > 0),
    ]
    const epsilon = checkPositive('epsilon', options.epsilon)
    const maxPoints = checkCount('maxPoints', options.maxPoints ?? 2000)
    const on = (points: readonly Position[]) => checkProblem(inputs, cloudOf(points), { epsilon, weights })
    const { dimension } = inputs[0].support
    const smallest = on([Array.from(inputs[0].support.coordinates.subarray(0, dimension))])
    return {
      tolerance: toleranceOf(options, options.tolerance, 1e-3),
      defaultTolerance: options.tolerance === undefined ? toleranceOf(options, undefined, 1e-3) : undefined,
      numbers:
        3 * barycenterNumbers(smallest) + NUMBERS_PER_POINT * maxPoints * (3 * inputs.length + 10 + 4 * dimension),
      growsWith: 'maxPoints',
      *solve(run): Steps<Verdict<FreeSupportBarycenter>> {
        const { points, masses, certificate, isFull } = yield* frankWolfe(run, {
          inputs,
          weights,
          epsilon,
          maxPoints,
          on,
        })
        const result = {
          measure: { support: cloudOf(points), masses },
          searchedGap: Math.max(gapOf(certificate), 0) * epsilon,
          marginalError: certificate.fit.marginalBound,
          tolerance: run.toleranceFor(accuracyOf(certificate)),
          iterations: run.iterations,
        }
        const stall = isFull
          ? `it has all the ${maxPoints} points that maxPoints allows; raise that, or tolerance or epsilon`
          : 'new points have stopped helping; raise tolerance or epsilon'
        return { result, ...accuracyOf(certificate), stall }
      },
    }
  })
