import { extremes, integrate, tabulate } from '../../measures/vectors.js'
import type { Steps } from '../run/run.js'
import { leastOfModel, times, type Matrix } from './least-form.js'

export interface Fitted {
  readonly weights: Float64Array
  readonly value: number
  readonly gradient: Float64Array
  /** Values closer than this cannot be told apart. */
  readonly noise: number
}

const ARMIJO = 1e-4
const BACKTRACKS = 10
/** The first model is this share of the identity plus its shape, so that it is flat in no direction. */
const ROUNDING_OFF = 1e-3
/** So the first step moves a weight by 0.0005 to 0.5, by the direction. */
const FIRST_STIFFNESS = 2000
/** Steps with no fall in value after which the model is made afresh. */
const PATIENCE = 10

const minus = (x: Float64Array, y: Float64Array) => x.map((value, k) => value - y[k])

/** The steepest downward slope as the weights move straight towards one atom. */
export function stationarityOf({ weights, gradient }: Fitted): number {
  const slope = integrate(weights, gradient) - extremes(gradient)[0]
  return Number.isNaN(slope) ? Infinity : Math.max(slope, 0)
}

/** BFGS with Powell's damping, which keeps the model convex. */
function updated(model: Matrix, step: Float64Array, change: Float64Array): Matrix {
  const expected = times(model, step)
  const [bend, found] = [integrate(step, expected), integrate(step, change)]
  if (!(bend > 0)) return model
  const share = found >= 0.2 * bend ? 1 : (0.8 * bend) / (bend - found)
  const damped = change.map((value, k) => share * value + (1 - share) * expected[k])
  const curvature = integrate(step, damped)
  return model.map((row, k) =>
    row.map((entry, l) => entry + (damped[k] * damped[l]) / curvature - (expected[k] * expected[l]) / bend),
  )
}

const scaled = (model: Matrix, factor: number): Matrix => model.map((row) => row.map((entry) => factor * entry))

/** Backtracks from `goal` towards `from`. Where values are too close to compare, the slopes at both ends still tell. */
function* search<F extends Fitted>(
  evaluate: (weights: Float64Array) => Steps<F>,
  from: F,
  goal: Float64Array,
  isDone: (point: F) => boolean,
): Steps<F | undefined> {
  const slope = integrate(minus(goal, from.weights), from.gradient)
  for (let length = 1, left = BACKTRACKS; slope < 0 && left > 0 && !isDone(from); left--) {
    const next = yield* evaluate(tabulate(goal.length, (k) => (1 - length) * from.weights[k] + length * goal[k]))
    const [hoped, measured] = [length * slope, next.value - from.value]
    const isBlurred = Math.abs(measured) <= from.noise + next.noise
    const change = isBlurred ? (hoped + integrate(minus(next.weights, from.weights), next.gradient)) / 2 : measured
    if (change <= ARMIJO * hoped) return next
    length *= Math.min(0.5, Math.max(0.02, hoped / (2 * (hoped - change)) || 0))
  }
  return undefined
}

/**
 * Minimises a function of a few weights: each step goes to the least of a quadratic model over the simplex. Unlike a
 * softmax it reaches a weight of 0, and leaves one, in a single step. `shape` is the first model, up to its scale.
 */
export function* descendOnModel<F extends Fitted>(
  evaluate: (weights: Float64Array) => Steps<F>,
  start: Float64Array,
  shape: Matrix,
  isDone: (point: F) => boolean,
): Steps<F> {
  const size = extremes(shape.map((row, k) => row[k]))[1] || 1
  const rounded = shape.map((row, k) => row.map((entry, l) => entry / size + (k === l ? ROUNDING_OFF : 0)))
  let point = yield* evaluate(start)
  let model: Matrix | undefined
  for (let idle = 0; idle < 3 * PATIENCE && !isDone(point);) {
    const from: F = point
    const trial = model ?? scaled(rounded, FIRST_STIFFNESS * stationarityOf(from))
    const next = yield* search(evaluate, from, leastOfModel(trial, from.gradient, from.weights), isDone)
    if (!next && !model) break
    point = next ?? from
    idle = point.value < from.value - from.noise ? 0 : idle + 1
    const [step, change] = [minus(point.weights, from.weights), minus(point.gradient, from.gradient)]
    const ratio = integrate(step, change) / integrate(step, times(trial, step))
    // A model that is too stiff only crawls, so all of it gives way. The first one's scale is a mere guess.
    const softening = model ? (ratio < 0.2 ? 0.5 : 1) : ratio > 0 ? ratio : 0.1
    model = next && (idle + 1) % PATIENCE > 0 ? updated(scaled(trial, softening), step, change) : undefined
  }
  return point
}
