import { ascend } from '../ascent.js'
import { converge } from '../epsilon-scaling.js'
import type { Fit } from '../fit.js'
import type { Run, Steps } from '../run/run.js'
import { accelerated } from './accelerated.js'
import { accuracyOf, certificateOf, withLowerBound, type Certificate } from './certificate.js'
import { lowerBound } from './lower-bound.js'
import { barycenterNumbers } from './problem.js'
import { areCopies, startCold } from './start.js'
import { Sweep } from './sweep.js'
import { windowOf, type Window } from './window.js'

const WARM_UP_SWEEPS = 30
const WARM_UP_ERROR = 0.02
const EXACT_MARGINAL_SWEEPS = 3000

/** Solves on the window, and leaves the answer in `whole` with a certificate that holds for all of it. */
function* solveOnWindow(run: Run, whole: Sweep, window: Window, warm: boolean): Steps<Certificate> {
  const part = new Sweep(run.workspace, window.problem)
  if (warm) {
    part.takeRows(whole)
    yield* window.narrow(run, whole.d, part.d)
  } else {
    yield* startCold(run, part)
    // A window's costs often span too little for ε-scaling, which elsewhere leaves the plans near their solution.
    const limit = run.iterations + WARM_UP_SWEEPS
    yield* ascend(run, part, ({ marginalError }) => marginalError <= WARM_UP_ERROR || run.iterations >= limit)
  }

  // The iterate with the best lower bound is seldom the last, so it is kept aside.
  const bestD = part.newField()
  let bestFit: Fit | undefined
  const inner = yield* accelerated(run, part, (fit) => {
    bestFit = fit
    whole.takeRows(part)
    run.workspace.multiply(bestD, [[part.d, 1]])
  })
  // Every P falls away from the window, so its maximum, which is all that the product bound needs, lies inside.
  let { lower } = inner
  if (bestFit && whole.problem.method === 'debiased') {
    yield* window.widen(run, bestD, whole.d)
    whole.pool()
    lower = yield* lowerBound(run, whole, bestFit)
  }

  whole.takeRows(part)
  yield* window.widen(run, part.d, whole.d)
  part.free()
  run.workspace.free(bestD)
  whole.fitColumns()
  return withLowerBound(inner, lower)
}

/**
 * Holds d, and solves for the plans down to their rounding. Where moves are forbidden, mass that is out of place may
 * have no allowed way at all, so a tolerance on the objective is not enough.
 */
export function* withExactMarginals(run: Run, sweep: Sweep, before: Certificate): Steps<Certificate> {
  const isExact = ({ marginalError, rounding }: Fit) => marginalError <= rounding
  const fit = yield* converge(run.detour(run.tolerance, EXACT_MARGINAL_SWEEPS), sweep, isExact)
  const certificate = yield* certificateOf(run, sweep, fit, before.lower)
  return run.isDone(accuracyOf(certificate)) || run.stopped ? certificate : yield* accelerated(run, sweep)
}

/** The default solver. A `warm` sweep has its b_k and d set. */
export function* solveAccelerated(
  run: Run,
  sweep: Sweep,
  warm: boolean,
  window = areCopies(sweep.problem) ? undefined : windowOf(sweep.problem),
): Steps<Certificate> {
  if (warm) sweep.fitInputs()
  if (window && barycenterNumbers(window.problem) <= (run.terms.spareNumbers ?? 0)) {
    const certificate = yield* solveOnWindow(run, sweep, window, warm)
    if (run.isDone(accuracyOf(certificate)) || run.stopped) return certificate
    yield* window.fillOutside(run, sweep.d)
  } else if (!warm) {
    yield* startCold(run, sweep)
  }
  return yield* accelerated(run, sweep)
}
