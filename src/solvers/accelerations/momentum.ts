// Accelerations that need no number to take a step, so that whole batches of sweeps can go out unseen.
import { extrapolate, pow, times, type Field } from '../../fields/algebra.js'
import type { Run } from '../run/run.js'
import type { Fields, Iteration, Sweep } from '../transport/plan.js'
import type { Acceleration, Move } from './method.js'

/** Keeps rows of almost no mass from overshooting. */
const LOG_SPEED_LIMIT = 1

/** Nesterov's coefficient after this many steps since a restart. */
export const nesterov = (age: number): number => age / (age + 3)

/** x, carried on along its last move. */
export const carried = (x: Field, previous: Field | undefined, share: number, logLimit: number): Field =>
  previous && share > 0 ? extrapolate(x, previous, share, logLimit) : x

/** As many moves as the executor likes to have between two reads. */
function batchOf<M extends Move>(run: Run, iteration: Iteration, first: M, move: (sweep: Sweep, last: M) => M): M {
  function after(last: M, left: number): M {
    if (left === 0 || run.stopped) return last
    run.countSweep()
    return after(move(iteration.sweep(last.a), last), left - 1)
  }
  return after(first, run.arithmetic.sweepsPerRead - 1)
}

/** Goes `factor` times as far as the sweep would. */
export function overRelaxed(run: Run, iteration: Iteration, factor: number): Acceleration<Move> {
  const move = ({ a, next }: Sweep) => ({ a: a.map((each, k) => times(pow(each, 1 - factor), next[k], factor)) })
  return { look: (sweep) => sweep, move: (sweep) => batchOf(run, iteration, move(sweep), move) }
}

interface Moving extends Move {
  readonly previous: Fields
  readonly age: number
  readonly error: number
}

/** Nesterov's momentum in log a. Sinkhorn's own steps never raise the marginal error, so a rise restarts it. */
export function momentum(run: Run, iteration: Iteration): Acceleration<Moving> {
  const move = ({ next }: Sweep, { previous, age, error }: Omit<Moving, 'a'>): Moving => ({
    a: next.map((each, k) => carried(each, previous[k], nesterov(age), LOG_SPEED_LIMIT)),
    previous: next,
    age: age + 1,
    error,
  })
  return {
    look: (sweep) => sweep,
    move(sweep, last) {
      const error = sweep.fit.marginalError
      const memory = last && error <= 1.05 * last.error ? last : { previous: [], age: 0 }
      return batchOf(run, iteration, move(sweep, { ...memory, error }), move)
    },
  }
}
