// Accelerations that need no number to take a step, so that whole batches of sweeps can go out unseen.
import { extrapolate, overEach, timesEach, type Field, type Fields } from '../../fields/algebra.js'
import type { Run } from '../run/run.js'
import type { Fit } from '../transport/fit.js'
import type { Iteration, Sweep } from '../transport/plan.js'
import type { Acceleration, Move } from './method.js'

/** Keeps rows of almost no mass from overshooting. */
const LOG_SPEED_LIMIT = 1

/** Up to this many rows, a look at a sweep takes longer than the sweep. */
const FEW_ROWS = 256

/** Nesterov's coefficient after this many steps since a restart. */
export const nesterov = (age: number): number => age / (age + 3)

/** x, carried on along its last move. */
export const carried = (x: Field, previous: Field | undefined, share: number, logLimit: number): Field =>
  previous && share > 0 ? extrapolate(x, previous, share, logLimit) : x

/** This move and `more` after it, with no look at the sweeps between them. */
function batchOf<M extends Move>(
  run: Run,
  iteration: Iteration,
  first: M,
  more: number,
  move: (sweep: Sweep, last: M) => M,
): M {
  if (more < 1 || run.stopped) return first
  run.countSweep()
  return batchOf(run, iteration, move(iteration.sweep(first.a), first), more - 1, move)
}

/**
 * For an iteration whose step halves the error at worst and ends it at best, as the symmetric one does with a positive
 * semi-definite K: 4/3 of that step cuts it threefold. So half of the sweeps that are left can go unseen.
 */
export function overRelaxed(run: Run, iteration: Iteration): Acceleration<Move> {
  const move = ({ a, next }: Sweep) => ({ a: timesEach(a, overEach(next, a), 4 / 3) })
  function unseen({ marginalError, rounding }: Fit) {
    const toGo = Math.log(marginalError / Math.max(run.tolerance, rounding)) / Math.log(3)
    return Math.max(run.arithmetic.sweepsPerRead - 1, (iteration.plans[0].K.rows <= FEW_ROWS && toGo / 2) || 0)
  }
  return { look: (sweep) => sweep, move: (sweep) => batchOf(run, iteration, move(sweep), unseen(sweep.fit), move) }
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
      return batchOf(run, iteration, move(sweep, { ...memory, error }), run.arithmetic.sweepsPerRead - 1, move)
    },
  }
}
