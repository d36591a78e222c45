import { pipe } from 'fp-ts/lib/function.js'
import { converge } from '../accelerations/epsilon-scaling.js'
import { accelerated } from './accelerated.js'
import { accuracyOf } from './certificate.js'
import { coarseFirst } from './coarse.js'
import { annealed, withIdenticalInputShortcut } from './cold-start.js'
import { atFixedD, isBoundedAfterwards } from './setting.js'
import { certified, type Solver } from './solution.js'
import { onWindow } from './window.js'

/** More sweeps would tighten the bound in a few more cases, and slow down every solve that cannot reach round-off. */
const EXACT_MARGINAL_SWEEPS = 3000

/**
 * Mass that is out of place may have no way but a forbidden or a very expensive move, which the solver's own bound
 * then does not see. This holds d, and solves for the plans down to their round-off.
 */
const withExactMarginals = (solve: Solver): Solver =>
  function* (run, setting, start) {
    const first = yield* solve(run, setting, start)
    if (!isBoundedAfterwards(setting) || run.stopped) return first
    const { a, d, certificate } = first
    const detour = run.detour(run.tolerance, EXACT_MARGINAL_SWEEPS)
    const exact = yield* converge(detour, atFixedD(setting, d), a, (fit) => fit.marginalError <= fit.rounding)
    const solution = yield* certified(run, setting, { ...exact, d }, certificate.lower)
    const accuracy = accuracyOf(solution.certificate)
    run.report(accuracy)
    return run.isDone(accuracy) || run.stopped ? solution : yield* solve(run, setting, solution)
  }

/** The default solver. Each line wraps the ones above it. */
export const solveBarycenter: Solver = pipe(
  accelerated, // Algorithm 1 with momentum, then L-BFGS on the plans once the duality gap is small
  annealed, // warm-started by ε-scaling
  coarseFirst, // or solved with coarse-grid corrections
  onWindow, // on the part of the grid where the mass can lie
  withIdenticalInputShortcut,
  withExactMarginals,
)
