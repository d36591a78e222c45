// A tighter bound on what inexact rows can hide. The plain one lets the misplaced mass cross the whole domain; this one
// rounds each plan onto its marginals (Altschuler, Weed and Rigollet 2017), and prices the moves that that makes.
import {
  apply,
  dot,
  excess,
  meanLog,
  normalize,
  over,
  times,
  transpose,
  type Field,
  type Fields,
} from '../../fields/algebra.js'
import type { Read } from '../../fields/evaluator.js'
import { isEuclidean } from '../../geometry/geometry.js'
import { pointOf, type Positioned } from '../../measures/positions.js'
import { integrate, sum } from '../../measures/vectors.js'
import { accelerationsFor } from '../accelerations/choice.js'
import { converge } from '../accelerations/epsilon-scaling.js'
import type { Accuracy } from '../run/accuracy.js'
import { done, loop, read, type Eventually } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { coordinateFields } from '../transport/conditional.js'
import type { Assessed, Fit } from '../transport/fit.js'
import { weightsOf, type Iteration, type Plan } from '../transport/plan.js'

/** The share of the plain bound that this one is expected to be. Hoping for too little costs a restart. */
const HOPED_SHARE = 1 / 20
/** Below this range/ε the plain bound is as good. */
const LEAST_RANGE = 50

/** Of mass that is lacking: its total, and when scaled to 1, ⟨lack, log(lack / scaling)⟩ and E x and E x² on each axis. */
function described(lack: Field, scaling: Field, coordinates: Fields) {
  const { unit, logMass } = normalize(lack)
  const moments = coordinates.map((x) => [meanLog(unit, x), dot(unit, x, x)])
  return { logMass, entropy: meanLog(unit, over(unit, scaling)), moments }
}

/** With m the mass that is moved, and r and c where it is lacking: KL(rounded plan | plan) ≤ m (1 + KL(r ⊗ c | plan)). */
function priceOf({ geometry }: Plan, [r, c]: readonly Read<ReturnType<typeof described>>[]): number {
  const meanSquare = sum(r.moments.map(([x, xx], axis) => xx - 2 * x * c.moments[axis][0] + c.moments[axis][1]))
  // For a power under 2, by Jensen's inequality.
  const meanCost = Math.max(meanSquare, 0) ** (geometry.kind === 'pairwise' ? geometry.power / 2 : 1)
  return Math.exp(Math.max(r.logMass, c.logMass)) * (1 + r.entropy + c.entropy + meanCost / geometry.epsilon)
}

/** The sweep's fit, with the lesser of the two bounds as its infeasibility term. The plans are between positions. */
export function* byRoundingPlans(run: Run, plans: readonly Plan[], { a, b, pulled, fit }: Assessed): Steps<Fit> {
  run.record('planRounding')
  const columns = plans[0].geometry.columns as Positioned
  const origin = pointOf(columns, 0)
  const ys = coordinateFields(columns, undefined, origin)
  const lacks = plans.map(({ geometry, rows, masses, K }, k) => {
    const rowSums = times(a[k], pulled[k])
    // Each row that is too heavy is cut down to its mass.
    const cut = times(over(excess(rowSums, masses), rowSums), a[k])
    return [
      described(excess(masses, rowSums), a[k], coordinateFields(geometry.rows as Positioned, rows, origin)),
      described(times(apply(transpose(K), cut), b[k]), b[k], ys),
    ]
  })
  const prices = (yield* read(run, lacks)).map((numbers, k) => priceOf(plans[k], numbers))
  // Rows that are off by rounding alone may lack nothing, and the price is then not a number.
  const infeasibilities = fit.infeasibilities.map((infeasibility, k) =>
    prices[k] < infeasibility ? prices[k] : infeasibility,
  )
  return { ...fit, infeasibility: integrate(weightsOf(plans), infeasibilities) }
}

/** `converge`, until the accuracy with this bound is good or the fit `isEnough`. The bound costs a sweep, so it comes last. */
export function convergeAndRound(
  run: Run,
  iteration: Iteration,
  start: Eventually<Fields>,
  accuracyAt: (fit: Fit) => Accuracy,
  isEnough: (fit: Fit) => boolean = () => false,
): Steps<Assessed> {
  const isDone = (fit: Fit) => run.isDone(accuracyAt(fit)) || isEnough(fit)
  const { plans } = iteration
  const pays =
    accelerationsFor(run, iteration).planRounding &&
    plans.some(({ geometry, range }) => isEuclidean(geometry) && range > LEAST_RANGE * geometry.epsilon)
  return loop(
    run,
    (): { a?: Fields; share: number } => ({ share: pays ? HOPED_SHARE : 1 }),
    function* ({ a = start, share }) {
      const isHopeful = (fit: Fit) => share < 1 && isDone({ ...fit, infeasibility: share * fit.infeasibility })
      const solved = yield* converge(run, iteration, a, (fit) => {
        run.report(accuracyAt(fit))
        return isHopeful(fit) || isDone(fit)
      })
      if (isDone(solved.fit) || !isHopeful(solved.fit)) return done(solved)
      const fit = yield* byRoundingPlans(run, plans, solved)
      if (isDone(fit) || run.stopped) return done({ ...solved, fit })
      return { a: solved.a, share: Math.min(1, (2 * fit.infeasibility) / solved.fit.infeasibility) }
    },
  )
}
