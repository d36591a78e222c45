import { accelerationsFor } from '../accelerations/choice.js'
import { areOnALongLine } from '../accelerations/line.js'
import { ROUND_OFF_REACH } from '../run/accuracy.js'
import { after, done, loop, scoped, type Eventually, type Next } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Iterate } from './algorithm-1.js'
import { accuracyOf, allowanceOf, stepsToNextTest, type Certificate } from './certificate.js'
import { alternating, solveIbp, withTightMarginals } from './fixed-d.js'
import { NO_BOUND, type LowerBound } from './lower-bound.js'
import { AT_REST, restartedIfUphill, withMomentum, type Momentum } from './momentum.js'
import { candidateAt, type Setting } from './setting.js'
import { certified, iterateAt, type Guess, type Solution } from './solution.js'
import { UNMARKED, watching, type Mark } from './stall.js'

/** d is good enough once the duality gap is this share of the tolerance. More means fewer steps of d, and tighter marginals. */
const SHARE_FOR_D = 0.8

/** In units of √ε. Along such a line the plans take a few steps to solve, and momentum hundreds. Damped, any long one will do. */
const ALTERNATING_LINE = 200

const [watchMarginals, watchGap] = [watching(1.5, 50), watching(6, 300)]

/** What one stop test hands to the next. */
interface TestHistory {
  readonly steps: number
  readonly lower: LowerBound
  readonly marginals: Mark
  readonly gap: Mark
  /** Set for good once simultaneous steps in d and the plans oscillate, as they do at a small ε. */
  readonly alternates: boolean
}

interface Moving {
  readonly iterate: Iterate
  readonly momentum: Momentum
}

/** Either `left` steps are to come before the next test, or d is good and the plans are to be solved for it. */
type State = { readonly history: TestHistory } & (
  (Moving & { readonly left: number }) | { readonly guess: Guess; readonly loose?: Certificate }
)

function isDGoodEnough(run: Run, certificate: Certificate, known: LowerBound): boolean {
  const { fit, lower, dualityGap } = certificate
  // Against an older lower bound, loose plans can make the gap look smaller than it is, by their error squared.
  const isCredible = lower !== known || fit.marginalError ** 2 < 0.01 * run.tolerance
  return !run.isDone(accuracyOf(certificate)) && dualityGap <= SHARE_FOR_D * allowanceOf(run, certificate) && isCredible
}

/** Algorithm 1 with momentum. If the marginals or the gap stop falling, it alternates between d and the plans instead. */
export function accelerated(run: Run, setting: Setting, start: Eventually<Guess>): Steps<Solution> {
  if (!setting.objective.movesD) return scoped(run, () => solveIbp(run, setting, start))

  const mayAlternate = accelerationsFor(run, setting).alternation

  /** Ends the solve, or sets the steps to the next test. Momentum is lost whenever the gap stalls. */
  function judged(before: TestHistory, solution: Solution, moving?: Moving): Next<State, Solution> {
    const { certificate } = solution
    const accuracy = accuracyOf(certificate)
    run.report(accuracy)
    const gap = watchGap(before.gap, accuracy.reached - accuracy.roundOff, before.steps)
    const isAllRounding = gap.hasStalled && !(accuracy.reached > ROUND_OFF_REACH * accuracy.roundOff)
    if (run.isDone(accuracy) || run.stopped || isAllRounding) return done(solution)
    const history = { ...before, gap, lower: certificate.lower, alternates: before.alternates || gap.hasStalled }
    const next = moving && !gap.hasStalled ? moving : { iterate: iterateAt(setting, solution), momentum: AT_REST }
    return { history, left: stepsToNextTest(history.steps, history.alternates ? 2 : 10), ...next }
  }

  function* tested(before: TestHistory, { a, d }: Guess, moving?: Moving): Steps<Next<State, Solution>> {
    const candidate = yield* candidateAt(run, setting, { a, d }, moving?.iterate.pushed)
    const solution = yield* certified(run, setting, candidate, before.lower)
    const { certificate } = solution
    run.report(accuracyOf(certificate))
    const { marginalError, infeasibility } = certificate.fit
    const marginals = watchMarginals(before.marginals, marginalError, before.steps)
    const oscillates = marginals.hasStalled && Math.max(infeasibility, marginalError) > Math.abs(certificate.dualityGap)
    const history = { ...before, marginals, alternates: before.alternates || oscillates }
    if (!run.stopped && isDGoodEnough(run, certificate, before.lower))
      return { history, guess: { a, d }, loose: certificate }
    return judged(history, solution, history.alternates === before.alternates ? moving : undefined)
  }

  /** d stays held for as long as it stays good enough and the plans gain by it. */
  function* tightened(history: TestHistory, guess: Guess, loose: Certificate): Steps<Next<State, Solution>> {
    const solution = yield* withTightMarginals(run, setting, guess, loose)
    const { a, d, certificate } = solution
    const hasGained = certificate.fit.marginalError < 0.1 * loose.fit.marginalError
    return hasGained && !run.stopped && isDGoodEnough(run, certificate, loose.lower)
      ? { history: { ...history, lower: certificate.lower }, guess: { a, d }, loose: certificate }
      : judged(history, solution)
  }

  function* step(state: State): Steps<Next<State, Solution>> {
    const { history } = state
    if ('guess' in state) {
      const { guess, loose } = state
      return yield* loose ? tightened(history, guess, loose) : tested(history, guess)
    }
    const { iterate, left } = state
    if (left === 0 || run.stopped)
      return yield* tested(history, { a: iterate.a, d: iterate.lastD }, { iterate, momentum: state.momentum })
    const momentum = yield* restartedIfUphill(run, state.momentum)
    const alternates = history.alternates && mayAlternate
    if (!alternates) run.countSweep()
    const next = alternates
      ? yield* alternating(run, setting, iterate, momentum)
      : withMomentum(run, setting, iterate, momentum)
    return { history: { ...history, steps: history.steps + 1 }, left: left - 1, ...next }
  }

  const alternates = areOnALongLine(setting, setting.damping > 0 ? undefined : ALTERNATING_LINE)
  const history = { steps: 0, lower: NO_BOUND, marginals: UNMARKED, gap: UNMARKED, alternates }
  const first = () => after(start, ({ a, d }): State => ({ history, guess: { a, d } }))
  return loop(run, first, step)
}
