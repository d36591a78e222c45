import type { Mode } from '../../executors/executor.js'
import { checkChoice, checkOptions, type Vector } from '../../measures/checks.js'
import { refuse } from '../../measures/errors.js'
import { checkMeasure, type Measure } from '../../measures/measure.js'
import { integrate, sumOver } from '../../measures/vectors.js'
import { settingOf, withWeights, type Setting } from '../barycenter/setting.js'
import { descendOnModel, stationarityOf, type Fitted } from '../descent/model-descent.js'
import { descend, logSoftmax } from '../descent/softmax-descent.js'
import { drive, toleranceOf, type Job, type Outcome, type Verdict } from '../run/driver.js'
import { done, loop, scoped } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { anchorAt, guessFrom, isBarycenter, startAt } from './anchor.js'
import { checkUnrolled, UNROLLED_KEYS, type UnrolledOptions } from './options.js'
import { differentiated, fromOnes, unrolledNumbers, type Unrolled } from './unrolled.js'

export const STARTS = ['target', 'ones'] as const

export interface CoordinatesOptions<M extends Mode = Mode> extends UnrolledOptions<M> {
  /** A `Right` has a `stationarity` of at most this. Default 1e-5. */
  readonly tolerance?: number
  /**
   * Where the sweeps and the weights start. `target` (default): from the target's own scalings, and the weights that
   * they suggest. `ones`: as in the paper, from b_k = d = 1, with softmax weights from zero logits.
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
/** Each restart costs a whole fit. After this many the result is returned with the marginal error that it has. */
const RESTARTS = 4
/** The model of the loss has the square of this many entries, and each step costs their fourth power at worst. */
const MAX_ATOMS = 500

type Trial = Fitted & { readonly masses: Float64Array; readonly marginalError: number }

function* lossAt(run: Run, unrolled: Unrolled, target: Vector, weights: Float64Array): Steps<Trial> {
  const size = integrate(target, target)
  const found = yield* differentiated(run, unrolled, weights, (at) =>
    at.map((mass, i) => (2 * (mass - target[i])) / size),
  )
  const value = sumOver(target.length, (i) => (found.masses[i] - target[i]) ** 2) / size
  return { ...found, weights, value, roundOff: 4 * run.arithmetic.rounding(1e3) * (value + Math.sqrt(value)) }
}

function* fitFromOnes(run: Run, setting: Setting, sweeps: number, target: Vector): Steps<Trial> {
  const unrolled = fromOnes(setting, sweeps)
  function* objective(logits: Float64Array) {
    const logMasses = logSoftmax(logits)
    return { ...(yield* lossAt(run, unrolled, target, logMasses.map(Math.exp))), logMasses }
  }
  return (yield* descend(run, objective, setting.plans.length)).evaluation
}

function* fitFromTarget(run: Run, setting: Setting, sweeps: number, target: Vector): Steps<Trial> {
  const { gram, ...guess } = yield* scoped(run, () => guessFrom(run, setting, target))
  const atGuess = withWeights(setting, guess.weights)
  const first = yield* anchorAt(run, atGuess, guess)
  // More steps of d would only sharpen a target that is a good barycenter already, and the weights would move to undo that.
  const movesD = setting.objective.movesD && !(yield* isBarycenter(run, atGuess, first, target))
  return yield* loop(
    run,
    () => ({ anchor: first, weights: guess.weights, left: RESTARTS }),
    function* ({ anchor, weights, left }) {
      const unrolled = { setting, start: yield* startAt(run, anchor), sweeps, movesD }
      const trial = yield* descendOnModel(run, (at) => lossAt(run, unrolled, target, at), weights, gram)
      if (trial.marginalError <= TRUSTED_MARGINAL_ERROR || left === 0 || run.stopped) return done(trial)
      return {
        anchor: yield* anchorAt(run, withWeights(setting, trial.weights), anchor),
        weights: trial.weights,
        left: left - 1,
      }
    },
  )
}

export function coordinatesJob(
  target: Measure,
  atoms: readonly Measure[],
  options: CoordinatesOptions,
): Job<Coordinates> {
  checkOptions('coordinates', options, [...UNROLLED_KEYS, 'tolerance', 'start'])
  const { support } = checkMeasure('target', target)
  const { problem, sweeps } = checkUnrolled(atoms, support, options)
  const fit = checkChoice('start', options.start ?? 'target', STARTS) === 'target' ? fitFromTarget : fitFromOnes
  if (fit === fitFromTarget && problem.inputCount > MAX_ATOMS)
    refuse(
      'TooLarge',
      `there are ${problem.inputCount} atoms, and the limit is ${MAX_ATOMS}; start ones takes any number`,
    )
  return {
    tolerance: toleranceOf(options, options.tolerance, 1e-5),
    numbers: unrolledNumbers(problem, sweeps),
    growsWith: 'sweeps',
    *solve(run): Steps<Verdict<Coordinates>> {
      const trial = yield* fit(run, settingOf(run, problem), sweeps, target.masses)
      const result = {
        weights: trial.weights,
        measure: { support, masses: trial.masses },
        loss: trial.value,
        stationarity: stationarityOf(trial),
        marginalError: trial.marginalError,
        tolerance: run.tolerance,
        iterations: run.iterations,
      }
      const stall = 'the loss is too rough to descend further; raise tolerance or epsilon, or change sweeps'
      return { result, reached: result.stationarity, stall }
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
