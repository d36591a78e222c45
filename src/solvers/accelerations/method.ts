// How an acceleration and an iteration are put together.
import { done, eventually, loop, scoped, type Eventually } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { assess, type Assessed, type Fit } from '../transport/fit.js'
import type { Fields, Iteration } from '../transport/plan.js'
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
  /** The sweeps after which another acceleration should take over. */
  readonly patience?: number
}

export type StopTest = (fit: Fit, history: History) => boolean

export interface Ascent extends Assessed {
  readonly history: History
  /** Whether it ended only because its acceleration's patience did. */
  readonly gaveUp: boolean
}

/** Sweeps until `isDone`, the run stops, or rounding hides all progress. */
export function ascendBy<M extends Move, Seen>(
  run: Run,
  iteration: Iteration,
  { look, move, patience = Infinity }: Acceleration<M, Seen>,
  start: Eventually<Fields>,
  isDone: StopTest,
): Steps<Ascent> {
  type State = { a: Fields; last?: M; history?: History; startedAt: number }
  function* sweepFrom({ a, last, history: before, startedAt }: State) {
    const latest = yield* assess(run, iteration, iteration.sweep(a))
    run.countSweep()
    const { fit } = latest
    const history = withFit(before, fit, run.iterations - startedAt)
    if (isDone(fit, history)) return { ended: { ...latest, history, gaveUp: false } }
    const isOver = isAtRest(history, fit) || run.stopped !== undefined
    if (!isOver && history.sweeps <= patience) return { seen: look(latest), history }
    const worse = last?.from && !(fit.dual >= last.from.fit.dual - fit.rounding) && last.from
    const best = worse ? yield* assess(run, iteration, iteration.sweep(worse.a)) : latest
    return { ended: { ...best, history, gaveUp: !isOver } }
  }
  return loop(
    run,
    function* (): Steps<State> {
      return { a: yield* eventually(start), startedAt: run.iterations }
    },
    function* (state) {
      const { ended, seen, history } = yield* scoped(run, () => sweepFrom(state))
      if (ended) return done(ended)
      const last = yield* eventually(move(seen, state.last, history))
      return { a: last.a, last, history, startedAt: state.startedAt }
    },
  )
}
