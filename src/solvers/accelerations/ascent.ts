import type { Fields } from '../../fields/algebra.js'
import type { Eventually } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Iteration } from '../transport/plan.js'
import type { History } from './history.js'
import { lbfgs } from './lbfgs.js'
import { alongTheLine, areOnALongLine } from './line.js'
import { ascendBy, type Ascent, type StopTest } from './method.js'
import { momentum } from './momentum.js'
import { newton, sweepsBeforeNewton } from './newton.js'

/** Where one acceleration gives up, the next goes on. */
function* orElse(
  ascent: Ascent,
  isDone: StopTest,
  rest: (a: Fields, isDone: StopTest) => Steps<Ascent>,
): Steps<Ascent> {
  if (!ascent.gaveUp) return ascent
  const { first, sweeps } = ascent.history
  const inAll = (history: History) => ({ ...history, first, sweeps: sweeps + history.sweeps })
  const last = yield* rest(ascent.a, (fit, own) => isDone(fit, inAll(own)))
  return { ...last, history: inAll(last.history) }
}

function* quasiNewton(run: Run, iteration: Iteration, start: Eventually<Fields>, isDone: StopTest): Steps<Ascent> {
  const patience = sweepsBeforeNewton(iteration)
  const ascent = yield* ascendBy(run, iteration, { patience, ...lbfgs(run, iteration) }, start, isDone)
  if (!ascent.gaveUp) return ascent
  return yield* orElse(ascent, isDone, (a, test) => ascendBy(run, iteration, newton(run, iteration), a, test))
}

/**
 * The default way to solve for plans: L-BFGS and then Newton's method, or momentum where reading a number is dear.
 * A long line has a step of its own, which goes first.
 */
export function* ascend(run: Run, iteration: Iteration, start: Eventually<Fields>, isDone: StopTest): Steps<Ascent> {
  if (run.arithmetic.sweepsPerRead > 1) return yield* ascendBy(run, iteration, momentum(run, iteration), start, isDone)
  if (!areOnALongLine(iteration)) return yield* quasiNewton(run, iteration, start, isDone)
  const ascent = yield* ascendBy(run, iteration, alongTheLine(run, iteration), start, isDone)
  return yield* orElse(ascent, isDone, (a, test) => quasiNewton(run, iteration, a, test))
}

/** A stop test for a solve that only has to come near. */
export const withinOrAfter =
  (error: number, limit: number): StopTest =>
  ({ marginalError, rounding }, { sweeps }) =>
    marginalError <= Math.max(error, rounding) || sweeps >= limit
