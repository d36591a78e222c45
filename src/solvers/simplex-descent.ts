// Minimises a smooth function of masses that sum to 1, through their logarithms: a softmax, with no rate to tune.
import { extremes, integrate, sumOver, tabulate } from '../measures/vectors.js'
import type { Steps } from './run.js'

export interface Evaluation {
  readonly value: number
  /** In the masses, up to a constant. */
  readonly gradient: Float64Array
  /** Values closer than this cannot be told apart. */
  readonly noise: number
}

export interface Point<E extends Evaluation = Evaluation> {
  readonly logs: Float64Array
  readonly masses: Float64Array
  readonly evaluation: E
  /** The gradient less its mean under the masses. */
  readonly residual: Float64Array
  /** The steepest downward slope towards a vertex. For a convex function it bounds the distance to the least value. */
  readonly stationarity: number
}

export type Objective<E extends Evaluation> = (masses: Float64Array, logs: Float64Array) => Steps<E>

interface Pair {
  readonly step: Float64Array
  readonly change: Float64Array
}

const MEMORY = 20
/** A light entry has no say in the inner products, so nothing else keeps its step in bounds. */
const LONGEST_RISE = 2
const LONGEST_FALL = 4
/** An entry lighter than this changes no sum, and is held here so that it stays a number. */
const LEAST_LOG = -200
const ARMIJO = 1e-4
const BACKTRACKS = 12
/** Light entries are fed when their slope is this many times the root mean square one. */
const STARVED = 5

function dot(masses: Float64Array, x: Float64Array, y: Float64Array): number {
  let total = 0
  for (let i = 0; i < masses.length; i++) total += masses[i] * x[i] * y[i]
  return total
}

function addMultiple(total: Float64Array, factor: number, x: Float64Array): void {
  for (let i = 0; i < total.length; i++) total[i] += factor * x[i]
}

function centred(masses: Float64Array, x: Float64Array): Float64Array {
  const mean = integrate(masses, x)
  return tabulate(x.length, (i) => x[i] - mean)
}

function* pointAt<E extends Evaluation>(objective: Objective<E>, logits: Float64Array): Steps<Point<E>> {
  const [, top] = extremes(logits)
  const logTotal = Math.log(sumOver(logits.length, (i) => Math.exp(logits[i] - top)))
  const logs = tabulate(logits.length, (i) => Math.max(logits[i] - top - logTotal, LEAST_LOG))
  const masses = tabulate(logs.length, (i) => Math.exp(logs[i]))
  const evaluation = yield* objective(masses, logs)
  const residual = centred(masses, evaluation.gradient)
  const stationarity = residual.some(Number.isNaN) ? Infinity : Math.max(0, -extremes(residual)[0])
  return { logs, masses, evaluation, residual, stationarity }
}

/** L-BFGS (Nocedal 1980) with the current masses as the metric. With no pairs it is a step of mirror descent. */
function quasiNewtonStep({ masses, residual }: Point, pairs: readonly Pair[], plainScale: number): Float64Array {
  const useful = pairs
    .map((pair) => ({ step: centred(masses, pair.step), change: centred(masses, pair.change) }))
    .map((pair) => ({ ...pair, curvature: dot(masses, pair.step, pair.change), size: dot(masses, pair.change, pair.change) }))
    .filter(({ step, curvature, size }) => curvature > 1e-3 * Math.sqrt(size * dot(masses, step, step)))
  const direction = residual.map((slope) => -slope)
  const shares = useful.toReversed().map(({ step, change, curvature }) => {
    const share = dot(masses, step, direction) / curvature
    addMultiple(direction, -share, change)
    return share
  })
  const last = useful.at(-1)
  const scale = last ? last.curvature / last.size : plainScale
  for (let i = 0; i < direction.length; i++) direction[i] *= scale
  useful.forEach(({ step, change, curvature }, j) =>
    addMultiple(direction, shares[useful.length - 1 - j] - dot(masses, change, direction) / curvature, step),
  )
  return direction
}

/** The change in value along the straight line between two points, by the trapezoid rule on their gradients. */
const estimatedChange = (from: Point, to: Point): number =>
  sumOver(from.masses.length, (i) => ((to.masses[i] - from.masses[i]) * (from.residual[i] + to.residual[i])) / 2)

/** Backtracks from length 1. `path` gives the logits at a length. */
function* search<E extends Evaluation>(
  objective: Objective<E>,
  from: Point<E>,
  path: (length: number) => Float64Array,
  isStopped: () => boolean,
): Steps<{ point: Point<E>; length: number } | undefined> {
  for (let length = 1, left = BACKTRACKS; left > 0 && !isStopped(); left--) {
    const point = yield* pointAt(objective, path(length))
    const hoped = sumOver(from.masses.length, (i) => (point.masses[i] - from.masses[i]) * from.residual[i])
    const measured = point.evaluation.value - from.evaluation.value
    const isBlurred = Math.abs(measured) <= from.evaluation.noise + point.evaluation.noise
    const change = isBlurred ? estimatedChange(from, point) : measured
    if (hoped < 0 && change <= ARMIJO * hoped && point.stationarity < Infinity) return { point, length }
    // The least of the parabola with that slope and that change.
    length *= hoped < 0 && change > hoped ? Math.min(0.5, Math.max(0.05, hoped / (2 * (hoped - change)))) : 0.25
  }
  return undefined
}

/**
 * Descends from these logits until `isDone`, which also says when to give up, or until no step lowers the value.
 *
 * Multiplying cannot wake an entry that is nearly 0, so when only such entries slope downhill it mixes some mass into
 * them instead, as Frank and Wolfe do.
 */
export function* descend<E extends Evaluation>(
  objective: Objective<E>,
  start: Float64Array,
  isDone: (point: Point<E>) => boolean,
): Steps<Point<E>> {
  let point = yield* pointAt(objective, start)
  let pairs: Pair[] = []
  let [plainLength, feed, fed] = [0.5, 1e-2, false]
  while (!isDone(point)) {
    const from = point
    const { logs, masses, residual, stationarity } = from
    const isStopped = () => isDone(from)
    const spread = Math.sqrt(dot(masses, residual, residual))
    const multiply = (direction: Float64Array) => {
      const shrink = Math.min(1, 1 / Math.sqrt(dot(masses, direction, direction)))
      const bounded = direction.map((x) => Math.min(LONGEST_RISE, Math.max(-LONGEST_FALL, shrink * x)))
      return search(objective, from, (length) => logs.map((log, i) => log + length * bounded[i]), isStopped)
    }
    const mix = () => {
      const hunger = residual.map((slope) => Math.max(0, -slope / stationarity - 0.5))
      const share = feed / sumOver(hunger.length, (i) => hunger[i])
      return search(objective, from, (length) => masses.map((mass, i) => Math.log(mass + length * share * hunger[i])), isStopped)
    }

    let found = !fed && stationarity > STARVED * spread ? yield* mix() : undefined
    fed = found !== undefined
    if (found) feed = Math.min(0.1, 4 * feed * found.length)
    if (!found && pairs.length > 0) found = yield* multiply(quasiNewtonStep(from, pairs, plainLength / spread))
    if (!found) {
      pairs = []
      found = yield* multiply(quasiNewtonStep(from, pairs, plainLength / spread))
      if (found) plainLength = Math.min(1, 2 * plainLength * found.length)
    }
    found ??= yield* mix()
    if (!found) break

    point = found.point
    const [step, change] = [point.logs.map((log, i) => log - logs[i]), point.residual.map((x, i) => x - residual[i])]
    if (!fed) pairs = [...pairs.slice(1 - MEMORY), { step, change }]
  }
  return point
}
