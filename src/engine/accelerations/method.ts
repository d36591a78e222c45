// How an acceleration and an iteration are put together.
import type { Fields } from '../../fields/algebra.js'
import { after, done, eventually, loop, scoped, type Eventually, type Next } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { assess } from '../transport/assess.js'
import type { Assessed, Fit } from '../transport/fit.js'
import type { Iteration } from '../transport/plan.js'
import { isAtRest, withFit, type History } from './history.js'

/** The scalings to try next. An acceleration adds what it needs to remember. */
export interface Move {
  readonly a: Fields
  /** For a move that may yet lower the dual: where it came from. */
  readonly from?: { readonly a: Fields; readonly fit: Fit }
}

/** An acceleration: it looks at a sweep, and chooses a better move than the sweep's own `next`. */
export interface Acceleration<M extends Move, Seen = Assessed> {
  /** Only the fields that it gives are held on to. */
  look(sweep: Assessed): Seen
  move(seen: Seen, last: M | undefined, history: History): Eventually<M>
  /** Whether another acceleration should take over. */
  givesUp?(history: History): boolean
}

export type StopTest = (fit: Fit, history: History) => boolean

export interface Ascent extends Assessed {
  readonly history: History
  /** Whether it ended only because its acceleration gave up. */
  readonly gaveUp: boolean
}

interface Climb<M extends Move, Seen> {
  readonly run: Run
  readonly iteration: Iteration
  readonly acceleration: Acceleration<M, Seen>
  readonly isDone: StopTest
}

interface State<M> {
  readonly a: Fields
  readonly last?: M
  readonly history?: History
  readonly startedAt: number
}

function* sweepFrom<M extends Move, Seen>({ run, iteration, acceleration, isDone }: Climb<M, Seen>, state: State<M>) {
  const latest = yield* assess(run, iteration, iteration.sweep(state.a))
  run.countSweep()
  const { fit } = latest
  const history = withFit(state.history, fit, run.iterations - state.startedAt)
  if (isDone(fit, history)) return { ended: { history, gaveUp: false, ...latest } }
  const isOver = isAtRest(history, fit) || run.stopped !== undefined
  if (!isOver && !acceleration.givesUp?.(history)) return { seen: acceleration.look(latest), history }
  const from = state.last?.from
  const hasFallen = from && !(fit.dual >= from.fit.dual - fit.dualRounding)
  const best = hasFallen ? yield* assess(run, iteration, iteration.sweep(from.a)) : latest
  return { ended: { history, gaveUp: !isOver, ...best } }
}

function* step<M extends Move, Seen>(climb: Climb<M, Seen>, state: State<M>): Steps<Next<State<M>, Ascent>> {
  const { ended, seen, history } = yield* scoped(climb.run, () => sweepFrom(climb, state))
  if (ended) return done(ended)
  const last = yield* eventually(climb.acceleration.move(seen, state.last, history))
  return { a: last.a, last, history, startedAt: state.startedAt }
}

/** Sweeps until `isDone`, the run stops, or rounding hides all progress. */
export function ascendBy<M extends Move, Seen>(
  run: Run,
  iteration: Iteration,
  acceleration: Acceleration<M, Seen>,
  start: Eventually<Fields>,
  isDone: StopTest,
): Steps<Ascent> {
  const climb = { run, iteration, acceleration, isDone }
  const first = () => after(start, (a): State<M> => ({ a, startedAt: run.iterations }))
  return loop(run, first, (state) => step(climb, state))
}
