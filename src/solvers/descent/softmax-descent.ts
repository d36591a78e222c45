// Minimises a smooth function of masses that sum to 1 through their logits, with no rate to tune.
import { extremes, integrate, sumOver, tabulate } from '../../measures/vectors.js'
import type { Steps } from '../run/run.js'

export interface Evaluation {
  /** The logarithms of the masses: the softmax of the logits, or something that follows them more weakly. */
  readonly logMasses: Float64Array
  readonly value: number
  /** The gradient in the logits, over the masses, up to a constant. For a softmax that is the gradient in the masses. */
  readonly gradient: Float64Array
  /** Values closer than this cannot be told apart. */
  readonly noise: number
}

export interface Point<E extends Evaluation = Evaluation> {
  readonly logits: Float64Array
  readonly masses: Float64Array
  readonly evaluation: E
  /** The gradient less its mean under the masses. */
  readonly residual: Float64Array
  /** The steepest downward slope towards a vertex. */
  readonly stationarity: number
}

export type Objective<E extends Evaluation> = (logits: Float64Array) => Steps<E>

type Found<E extends Evaluation> = { readonly point: Point<E>; readonly length: number } | undefined

interface Pair {
  readonly step: Float64Array
  readonly change: Float64Array
}

const MEMORY = 20
/** Vectors that a descent holds at once. */
export const DESCENT_COPIES = 4 * MEMORY + 16
/** A light entry has no say in the inner products, so nothing else keeps its step in bounds. */
const LONGEST_RISE = 2
const LONGEST_FALL = 4
/** An entry this light changes no sum, and falls no further. */
const LEAST_MASS = 1e-40
const ARMIJO = 1e-4
const BACKTRACKS = 12
/** Light entries are fed when their slope is this many times the root mean square one. */
const STARVED = 5

export function logSoftmax(logits: Float64Array): Float64Array {
  const [, top] = extremes(logits)
  const logTotal = Math.log(sumOver(logits.length, (i) => Math.exp(logits[i] - top)))
  return tabulate(logits.length, (i) => logits[i] - top - logTotal)
}

function dot(masses: Float64Array, x: Float64Array, y: Float64Array): number {
  let total = 0
  for (let i = 0; i < masses.length; i++) total += masses[i] * x[i] * y[i]
  return total
}

function plusMultiple(x: Float64Array, factor: number, y: Float64Array): Float64Array {
  const total = new Float64Array(x.length)
  for (let i = 0; i < total.length; i++) total[i] = x[i] + factor * y[i]
  return total
}

function centred(masses: Float64Array, x: Float64Array): Float64Array {
  const mean = integrate(masses, x)
  return tabulate(x.length, (i) => x[i] - mean)
}

function* pointAt<E extends Evaluation>(objective: Objective<E>, logits: Float64Array): Steps<Point<E>> {
  const evaluation = yield* objective(logits)
  const masses = evaluation.logMasses.map(Math.exp)
  const residual = centred(masses, evaluation.gradient)
  const stationarity = residual.some(Number.isNaN) ? Infinity : Math.max(0, -extremes(residual)[0])
  return { logits, masses, evaluation, residual, stationarity }
}

/** L-BFGS (Nocedal 1980) with the current masses as the metric. With no pairs it is a step of mirror descent. */
function quasiNewtonStep({ masses, residual }: Point, pairs: readonly Pair[], plainScale: number): Float64Array {
  const useful = pairs.flatMap((pair) => {
    const [step, change] = [centred(masses, pair.step), centred(masses, pair.change)]
    const [curvature, size] = [dot(masses, step, change), dot(masses, change, change)]
    return curvature > 1e-3 * Math.sqrt(size * dot(masses, step, step)) ? { step, change, curvature, size } : []
  })
  let direction = residual
  const shares = useful.toReversed().map(({ step, change, curvature }) => {
    const share = dot(masses, step, direction) / curvature
    direction = plusMultiple(direction, -share, change)
    return share
  })
  const last = useful.at(-1)
  direction = direction.map((x) => x * (last ? last.curvature / last.size : plainScale))
  useful.forEach(({ step, change, curvature }, j) => {
    direction = plusMultiple(
      direction,
      shares[useful.length - 1 - j] - dot(masses, change, direction) / curvature,
      step,
    )
  })
  const shrink = Math.min(1, 1 / Math.sqrt(dot(masses, direction, direction)))
  return direction.map((x, i) =>
    Math.min(LONGEST_RISE, Math.max(masses[i] > LEAST_MASS ? -LONGEST_FALL : 0, -shrink * x)),
  )
}

/** The step that adds this much mass in all to the entries that slope down most. */
function feedingStep({ residual, stationarity, evaluation }: Point, share: number): Float64Array {
  const hunger = residual.map((slope) => Math.max(0, -slope / stationarity - 0.5))
  const total = sumOver(hunger.length, (i) => hunger[i])
  return hunger.map((part, i) => {
    const logRatio = Math.log((share * part) / total) - evaluation.logMasses[i]
    return Math.max(logRatio, 0) + Math.log1p(Math.exp(-Math.abs(logRatio)))
  })
}

/** What the slope at a point promises for a step from it. */
function promisedChange({ masses, residual, evaluation }: Point, step: Float64Array): number {
  const moved = logSoftmax(plusMultiple(evaluation.logMasses, 1, step))
  return sumOver(masses.length, (i) => (Math.exp(moved[i]) - masses[i]) * residual[i])
}

/** Backtracks from length 1. Where values are too close to compare, the slopes at the step's two ends still tell. */
function* search<E extends Evaluation>(
  objective: Objective<E>,
  from: Point<E>,
  stepOf: (length: number) => Float64Array,
  isDone: (point: Point<E>) => boolean,
): Steps<Found<E>> {
  for (let length = 1, left = BACKTRACKS; left > 0 && !isDone(from); left--) {
    const step = stepOf(length)
    const hoped = promisedChange(from, step)
    if (!(hoped < 0)) {
      length /= 4
      continue
    }
    const point = yield* pointAt(objective, plusMultiple(from.logits, 1, step))
    const measured = point.evaluation.value - from.evaluation.value
    const isBlurred = Math.abs(measured) <= from.evaluation.noise + point.evaluation.noise
    const back = step.map((x) => -x)
    const change = isBlurred ? (hoped - promisedChange(point, back)) / 2 : measured
    if (change <= ARMIJO * hoped && point.stationarity < Infinity) return { point, length }
    // The least of the parabola with that slope and that change.
    length *= change > hoped ? Math.min(0.5, Math.max(0.05, hoped / (2 * (hoped - change)))) : 0.25
  }
  return undefined
}

/**
 * Descends from these logits until `isDone`, which also says when to give up, or until no step lowers the value.
 *
 * Multiplying cannot wake an entry that is nearly 0, so when only such entries slope downhill it adds some mass to them
 * instead, as Frank and Wolfe do.
 */
export function* descend<E extends Evaluation>(
  objective: Objective<E>,
  start: Float64Array,
  isDone: (point: Point<E>) => boolean,
): Steps<Point<E>> {
  let point = yield* pointAt(objective, start)
  let pairs: Pair[] = []
  let [plainLength, portion, hasFed] = [0.5, 1e-2, false]
  while (!isDone(point)) {
    const from = point
    const spread = Math.sqrt(dot(from.masses, from.residual, from.residual))
    const feed = () => search(objective, from, (length) => feedingStep(from, length * portion), isDone)
    const multiply = () => {
      const direction = quasiNewtonStep(from, pairs, plainLength / spread)
      return search(objective, from, (length) => direction.map((x) => length * x), isDone)
    }

    let found: Found<E> = !hasFed && from.stationarity > STARVED * spread ? yield* feed() : undefined
    hasFed = found !== undefined
    if (found) portion = Math.min(0.1, 4 * portion * found.length)
    if (!found && pairs.length > 0) found = yield* multiply()
    if (!found) {
      pairs = []
      found = yield* multiply()
      if (found) plainLength = Math.min(1, 2 * plainLength * found.length)
    }
    found ??= yield* feed()
    if (!found) break

    point = found.point
    const pair = {
      step: plusMultiple(point.logits, -1, from.logits),
      change: plusMultiple(point.residual, -1, from.residual),
    }
    if (!hasFed) pairs = [...pairs.slice(1 - MEMORY), pair]
  }
  return point
}
