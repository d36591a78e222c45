import type { Fields } from '../../fields/algebra.js'
import type { Eventually } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Iteration } from '../transport/plan.js'
import { ascendByCycles, coarserUnder, type CoarseSolver } from './cycles.js'
import type { History } from './history.js'
import { lbfgs } from './lbfgs.js'
import { alongTheLine, areOnALongLine } from './line.js'
import { ascendBy, type Ascent, type StopTest } from './method.js'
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

const lbfgsFor = (sweeps: number, run: Run, iteration: Iteration) => ({
  givesUp: (history: History) => history.sweeps > sweeps,
  ...lbfgs(run, iteration),
})

const climb: typeof ascendBy = (run, iteration, acceleration, start, isDone) =>
  iteration.plans[0].rho && iteration.plans.length > 1
    ? ascendBy(run, iteration, sharingMass(run, iteration, acceleration), start, isDone)
    : ascendBy(run, iteration, acceleration, start, isDone)

function* quasiNewton(run: Run, iteration: Iteration, start: Eventually<Fields>, isDone: StopTest): Steps<Ascent> {
  const ascent = yield* climb(run, iteration, lbfgsFor(sweepsBeforeNewton(iteration), run, iteration), start, isDone)
  if (!ascent.gaveUp) return ascent
  return yield* orElse(ascent, isDone, (test) => climb(run, iteration, newton(run, iteration), ascent.a, test))
}

/** Steps that are made for a long line or a long grid, if the plans lie on one. */
function* bySpecialSteps(
  run: Run,
  iteration: Iteration,
  start: Eventually<Fields>,
  isDone: StopTest,
): Steps<Ascent | undefined> {
  if (areOnALongLine(iteration)) return yield* climb(run, iteration, alongTheLine(run, iteration), start, isDone)
  const sides = !iteration.plans[0].rho && coarserUnder(iteration)
  if (!sides) return undefined
  const ascent = yield* ascendBy(run, iteration, lbfgsFor(SWEEPS_BEFORE_CYCLES, run, iteration), start, isDone)
  return yield* orElse(ascent, isDone, (test) => ascendByCycles(run, iteration, sides, ascent, ascendAside(run), test))
}

/** The default way to solve for plans: L-BFGS and then Newton's method, or momentum where reading a number is dear. */
export function* ascend(run: Run, iteration: Iteration, start: Eventually<Fields>, isDone: StopTest): Steps<Ascent> {
  if (run.arithmetic.sweepsPerRead > 1) return yield* climb(run, iteration, momentum(run, iteration), start, isDone)
  const ascent = yield* bySpecialSteps(run, iteration, start, isDone)
  if (!ascent) return yield* quasiNewton(run, iteration, start, isDone)
  return yield* orElse(ascent, isDone, (test) => quasiNewton(run, iteration, ascent.a, test))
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
