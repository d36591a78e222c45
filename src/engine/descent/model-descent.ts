import { extremes, integrate } from '../../measures/vectors.js'
import { after, done, loop, type Next } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { backtrack } from './backtrack.js'
import { imageOf, leastOfModel, type Matrix } from './least-form.js'

export interface Fitted {
  readonly weights: Float64Array
  readonly value: number
  readonly gradient: Float64Array
  /** Values closer than this cannot be told apart. */
  readonly roundOff: number
}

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
  const expected = imageOf(model, step)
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

type Evaluate<F> = (weights: Float64Array) => Steps<F>

function search<F extends Fitted>(run: Run, evaluate: Evaluate<F>, from: F, goal: Float64Array) {
  const slope = integrate(minus(goal, from.weights), from.gradient)
  return backtrack(run, from, function* (length) {
    if (!(slope < 0)) return undefined
    const point = yield* evaluate(goal.map((weight, k) => (1 - length) * from.weights[k] + length * weight))
    const atEnd = () => integrate(minus(point.weights, from.weights), point.gradient)
    return {
      point,
      hoped: length * slope,
      rise: point.value - from.value,
      atEnd,
      roundOff: from.roundOff + point.roundOff,
    }
  })
}

/**
 * Minimises a function of a few weights: each step goes to the least of a quadratic model over the simplex. Unlike a
 * softmax it reaches a weight of 0, and leaves one, in a single step. `shape` is the first model, up to its scale.
 */
export function descendOnModel<F extends Fitted>(run: Run, evaluate: Evaluate<F>, start: Float64Array, shape: Matrix) {
  const size = extremes(shape.map((row, k) => row[k]))[1] || 1
  const rounded = shape.map((row, k) => row.map((entry, l) => entry / size + (k === l ? ROUNDING_OFF : 0)))
  type State = { from: F; model?: Matrix; idle: number }
  function* step({ from, model, idle }: State): Steps<Next<State, F>> {
    const reached = stationarityOf(from)
    run.report({ reached })
    if (idle >= 3 * PATIENCE || run.hasReached(reached)) return done(from)
    const trial = model ?? scaled(rounded, FIRST_STIFFNESS * stationarityOf(from))
    const { point } = (yield* search(run, evaluate, from, leastOfModel(trial, from.gradient, from.weights))) ?? {}
    if (!point) return model ? { from, idle: idle + 1 } : done(from)
    const stillIdle = point.value < from.value - from.roundOff ? 0 : idle + 1
    const [move, change] = [minus(point.weights, from.weights), minus(point.gradient, from.gradient)]
    const ratio = integrate(move, change) / integrate(move, imageOf(trial, move))
    // A model with too much curvature takes tiny steps, so all of it is scaled down. The first one's scale is only a guess.
    const softening = model ? (ratio < 0.2 ? 0.5 : 1) : ratio > 0 ? ratio : 0.1
    const next = (stillIdle + 1) % PATIENCE > 0 ? updated(scaled(trial, softening), move, change) : undefined
    return { from: point, model: next, idle: stillIdle }
  }
  return loop(run, () => after(evaluate(start), (from): State => ({ from, idle: 0 })), step)
}
