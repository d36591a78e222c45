import type { Fields } from '../../fields/algebra.js'
import type { Eventually } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Iteration } from '../transport/plan.js'
import { accelerationsFor, type Accelerations } from './choice.js'
import { ascendByCycles, coarserUnder, type CoarseSolver } from './cycles.js'
import type { History } from './history.js'
import { lbfgs } from './lbfgs.js'
import { alongTheLine, areOnALongLine } from './line.js'
import { ascendBy, type Acceleration, type Ascent, type Move, type StopTest } from './method.js'
import { momentum } from './momentum.js'
import { newton, sweepsBeforeNewton } from './newton.js'
import { sharingMass } from './shares.js'
import { CYCLE_SWEEPS } from './two-grids.js'

/** Many solves need no more. */
const SWEEPS_BEFORE_CYCLES = 1

/** Where one acceleration gives up, the next goes on. */
function* orElse(ascent: Ascent, isDone: StopTest, rest: (isDone: StopTest) => Steps<Ascent>): Steps<Ascent> {
  if (!ascent.gaveUp) return ascent
  const { first, sweeps } = ascent.history
  const inAll = (history: History) => ({ ...history, first, sweeps: sweeps + history.sweeps })
  const last = yield* rest((fit, own) => isDone(fit, inAll(own)))
  return { ...last, history: inAll(last.history) }
}

const PLAIN: Acceleration<Move> = { look: (sweep) => sweep, move: ({ next }) => ({ a: next }) }

function lbfgsFor(sweeps: number, run: Run, iteration: Iteration, chosen: Accelerations): Acceleration<Move, unknown> {
  if (chosen.lbfgs) run.record('lbfgs')
  return { givesUp: (history) => history.sweeps > sweeps, ...(chosen.lbfgs ? lbfgs(run, iteration) : PLAIN) }
}

const climb: typeof ascendBy = (run, iteration, acceleration, start, isDone) =>
  iteration.plans[0].rho && iteration.plans.length > 1
    ? ascendBy(run, iteration, sharingMass(run, iteration, acceleration), start, isDone)
    : ascendBy(run, iteration, acceleration, start, isDone)

/**
 * The default way to solve for plans: steps that are made for a long line or a long grid, if the plans lie on one, then
 * L-BFGS, and then Newton's method. Where reading a number is slow, it is momentum alone.
 */
export function* ascend(run: Run, iteration: Iteration, start: Eventually<Fields>, isDone: StopTest): Steps<Ascent> {
  const chosen = accelerationsFor(run, iteration)

  function* quasiNewton(from: Eventually<Fields>, test: StopTest): Steps<Ascent> {
    const sweeps = chosen.newton ? sweepsBeforeNewton(iteration) : Infinity
    const ascent = yield* climb(run, iteration, lbfgsFor(sweeps, run, iteration, chosen), from, test)
    return yield* orElse(ascent, test, (rest) => {
      run.record('newton')
      return climb(run, iteration, newton(run, iteration), ascent.a, rest)
    })
  }

  function* bySpecialSteps(): Steps<Ascent | undefined> {
    if (chosen.lineStep && areOnALongLine(iteration)) {
      run.record('lineStep')
      return yield* climb(run, iteration, alongTheLine(run, iteration), start, isDone)
    }
    const sides = chosen.twoGridCycles && coarserUnder(iteration)
    if (!sides) return undefined
    const ascent = yield* ascendBy(
      run,
      iteration,
      lbfgsFor(SWEEPS_BEFORE_CYCLES, run, iteration, chosen),
      start,
      isDone,
    )
    return yield* orElse(ascent, isDone, (test) =>
      ascendByCycles(run, iteration, sides, ascent, ascendAside(run), test),
    )
  }

  if (chosen.planMomentum) {
    run.record('planMomentum')
    return yield* climb(run, iteration, momentum(run, iteration), start, isDone)
  }
  const special = yield* bySpecialSteps()
  return yield* special ? orElse(special, isDone, (test) => quasiNewton(special.a, test)) : quasiNewton(start, isDone)
}

/** For coarse plans, whose sweeps do not count. */
export const ascendAside =
  (run: Run): CoarseSolver =>
  (iteration, start, goal) =>
    ascend(run.aside(goal, Infinity), iteration, start, withinOrAfter(goal, CYCLE_SWEEPS))

/** A stop test for a solve that only has to come near. */
export const withinOrAfter =
  (error: number, limit: number): StopTest =>
  ({ marginalError, rounding }, { sweeps }) =>
    marginalError <= Math.max(error, rounding) || sweeps >= limit
