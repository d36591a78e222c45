// Accelerations that need no number to take a step, so that whole batches of sweeps can run without reading one.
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

/** Polyak's heavy ball, for errors that a plain step cuts by a share between ½ and 1: its rate, step and momentum. */
const HEAVY_RATE = 3 - 2 * Math.SQRT2
const [HEAVY_STEP, HEAVY_MOMENTUM] = [8 * HEAVY_RATE, HEAVY_RATE ** 2]

interface Rolling extends Move {
  readonly previous: Fields
}

/**
 * For an iteration whose step halves the error at worst and ends it at best, as the symmetric one does with a positive
 * semi-definite K. The heavy ball cuts it nearly sixfold, so half of the sweeps that are left need no test.
 */
export function overRelaxed(run: Run, iteration: Iteration): Acceleration<Rolling> {
  // The first step is the plain one, which sets the scale exactly.
  const move = ({ a, next }: Sweep, last?: Rolling): Rolling =>
    last
      ? {
          a: timesEach(timesEach(a, overEach(next, a), HEAVY_STEP), overEach(a, last.previous), HEAVY_MOMENTUM),
          previous: a,
        }
      : { a: next, previous: next }
  function untestedSweeps({ marginalError, rounding }: Fit) {
    const toGo = Math.log(Math.max(run.tolerance, rounding) / marginalError) / Math.log(HEAVY_RATE)
    return Math.max(run.arithmetic.sweepsPerRead - 1, (iteration.plans[0].K.rows <= FEW_ROWS && toGo / 2) || 0)
  }
  return {
    look: (sweep) => sweep,
    move: (sweep, last) => batchOf(run, iteration, move(sweep, last), untestedSweeps(sweep.fit), move),
  }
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
