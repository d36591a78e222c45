// Minimises a smooth function of masses that sum to 1 through their logits, with no rate to tune.
import { extremes, integrate, sumOver, tabulate } from '../../measures/vectors.js'
import { after, done, loop, type Next } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { backtrack } from './backtrack.js'

export interface Evaluation {
  /** The logarithms of the masses: the softmax of the logits, or something that follows them more weakly. */
  readonly logMasses: Float64Array
  readonly value: number
  /** The gradient in the logits, over the masses, up to a constant. For a softmax that is the gradient in the masses. */
  readonly gradient: Float64Array
  /** Values closer than this cannot be told apart. */
  readonly roundOff: number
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

/** `near` is the latest evaluation, to start from. */
export type Objective<E extends Evaluation> = (logits: Float64Array, near?: E) => Steps<E>

interface Pair {
  readonly step: Float64Array
  readonly change: Float64Array
}

/** The steps that L-BFGS remembers. More give a better model, and each holds vectors of its own. */
const MEMORY = 20
/** Vectors that a descent holds at once. */
export const DESCENT_COPIES = 4 * MEMORY + 16
/** A light entry has no say in the inner products, so nothing else keeps its step in bounds. */
const LONGEST_RISE = 2
const LONGEST_FALL = 4
/** An entry this light changes no sum, and falls no further. */
const LEAST_MASS = 1e-40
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

function* pointAt<E extends Evaluation>(objective: Objective<E>, logits: Float64Array, near?: E): Steps<Point<E>> {
  const evaluation = yield* objective(logits, near)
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
    const share = shares[useful.length - 1 - j] - dot(masses, change, direction) / curvature
    direction = plusMultiple(direction, share, step)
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

function search<E extends Evaluation>(
  run: Run,
  objective: Objective<E>,
  from: Point<E>,
  stepOf: (length: number) => Float64Array,
) {
  function* attempt(length: number, last: Point<E>) {
    const step = stepOf(length)
    const [hoped, back] = [promisedChange(from, step), step.map((x) => -x)]
    if (!(hoped < 0)) return undefined
    const point = yield* pointAt(objective, plusMultiple(from.logits, 1, step), last.evaluation)
    const [before, now] = [from.evaluation, point.evaluation]
    const rise = point.stationarity < Infinity ? now.value - before.value : NaN
    return { point, hoped, rise, atEnd: () => -promisedChange(point, back), roundOff: before.roundOff + now.roundOff }
  }
  return backtrack(run, from, attempt)
}

/**
 * Descends from logits of 0 until the slope is within the tolerance, or no step lowers the value.
 *
 * Multiplying cannot wake an entry that is nearly 0, so when only such entries slope downhill it adds some mass to them
 * instead, as Frank and Wolfe do.
 */
export function descend<E extends Evaluation>(run: Run, objective: Objective<E>, size: number): Steps<Point<E>> {
  type State = { from: Point<E>; pairs: readonly Pair[]; plainLength: number; portion: number; hasFed: boolean }
  const stateAt = (from: Point<E>): State => ({ from, pairs: [], plainLength: 0.5, portion: 1e-2, hasFed: false })
  function* step(state: State): Steps<Next<State, Point<E>>> {
    const { from, pairs, plainLength, portion } = state
    run.report({ reached: from.stationarity })
    if (run.hasReached(from.stationarity)) return done(from)
    const spread = Math.sqrt(dot(from.masses, from.residual, from.residual))
    const feed = () => search(run, objective, from, (length) => feedingStep(from, length * portion))
    const multiply = (known: readonly Pair[]) => {
      const direction = quasiNewtonStep(from, known, plainLength / spread)
      return search(run, objective, from, (length) => direction.map((x) => length * x))
    }
    const learning = (point: Point<E>, known: readonly Pair[]) => {
      const step = plusMultiple(point.logits, -1, from.logits)
      const change = plusMultiple(point.residual, -1, from.residual)
      return { ...state, from: point, pairs: [...known.slice(1 - MEMORY), { step, change }], hasFed: false }
    }

    const fed = !state.hasFed && from.stationarity > STARVED * spread ? yield* feed() : undefined
    if (fed) return { ...state, from: fed.point, portion: Math.min(0.1, 4 * portion * fed.length), hasFed: true }
    const bold = pairs.length > 0 ? yield* multiply(pairs) : undefined
    if (bold) return learning(bold.point, pairs)
    const plain = yield* multiply([])
    if (plain) return { ...learning(plain.point, []), plainLength: Math.min(1, 2 * plainLength * plain.length) }
    const last = yield* feed()
    return last ? learning(last.point, []) : done(from)
  }
  return loop(run, () => after(pointAt(objective, new Float64Array(size)), stateAt), step)
}
