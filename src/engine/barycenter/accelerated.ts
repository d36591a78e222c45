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

/** d is good enough when it leaves this share of the tolerance open; the marginals get the rest. */
const SHARE_FOR_D = 0.8

/** In units of √ε. Along such a line the plans take a few steps to solve, and momentum hundreds. Damped, any long one will do. */
const ALTERNATING_LINE = 200

const [watchMarginals, watchGap] = [watching(1.5, 50), watching(6, 300)]

/** What one stop test hands to the next. */
interface SolverState {
  readonly steps: number
  readonly lower: LowerBound
  readonly marginals: Mark
  readonly gap: Mark
  /** Set for good once d and the plans chase each other in circles, as they do at a small ε. */
  readonly alternates: boolean
}

interface Moving {
  readonly iterate: Iterate
  readonly momentum: Momentum
}

/** Either `left` steps are to come before the next test, or d is good and the plans are to be solved for it. */
type State = { readonly course: SolverState } & (
  (Moving & { readonly left: number }) | { readonly guess: Guess; readonly loose?: Certificate }
)

function isDGoodEnough(run: Run, certificate: Certificate, known: LowerBound): boolean {
  const { fit, lower, open } = certificate
  // Against an older lower bound, loose plans can make the gap look smaller than it is, by their error squared.
  const isCredible = lower !== known || fit.marginalError ** 2 < 0.01 * run.tolerance
  return !run.isDone(accuracyOf(certificate)) && open <= SHARE_FOR_D * allowanceOf(run, certificate) && isCredible
}

/** Algorithm 1 with momentum. If the marginals or the gap stop falling, it alternates between d and the plans instead. */
export function accelerated(run: Run, setting: Setting, start: Eventually<Guess>): Steps<Solution> {
  if (setting.method === 'ibp') return scoped(run, () => solveIbp(run, setting, start))

  /** Ends the solve, or sets the steps to the next test. Momentum is lost whenever the gap stalls. */
  function judged(before: SolverState, solution: Solution, moving?: Moving): Next<State, Solution> {
    const { certificate } = solution
    const accuracy = accuracyOf(certificate)
    const gap = watchGap(before.gap, accuracy.reached - accuracy.noise, before.steps)
    const isAllRounding = gap.hasStalled && !(accuracy.reached > ROUND_OFF_REACH * accuracy.noise)
    if (run.isDone(accuracy) || run.stopped || isAllRounding) return done(solution)
    const course = { ...before, gap, lower: certificate.lower, alternates: before.alternates || gap.hasStalled }
    const next = moving && !gap.hasStalled ? moving : { iterate: iterateAt(setting, solution), momentum: AT_REST }
    return { course, left: stepsToNextTest(course.steps, course.alternates ? 2 : 10), ...next }
  }

  function* tested(before: SolverState, { a, d }: Guess, moving?: Moving): Steps<Next<State, Solution>> {
    const candidate = yield* candidateAt(run, setting, { a, d }, moving?.iterate.pushed)
    const solution = yield* certified(run, setting, candidate, before.lower)
    const { certificate } = solution
    const { marginalError, slack } = certificate.fit
    const marginals = watchMarginals(before.marginals, marginalError, before.steps)
    const isCircling = marginals.hasStalled && Math.max(slack, marginalError) > Math.abs(certificate.open)
    const course = { ...before, marginals, alternates: before.alternates || isCircling }
    if (!run.stopped && isDGoodEnough(run, certificate, before.lower))
      return { course, guess: { a, d }, loose: certificate }
    return judged(course, solution, course.alternates === before.alternates ? moving : undefined)
  }

  /** d stays held for as long as it stays good enough and the plans gain by it. */
  function* tightened(course: SolverState, guess: Guess, loose: Certificate): Steps<Next<State, Solution>> {
    const solution = yield* withTightMarginals(run, setting, guess, loose)
    const { a, d, certificate } = solution
    const hasGained = certificate.fit.marginalError < 0.1 * loose.fit.marginalError
    return hasGained && !run.stopped && isDGoodEnough(run, certificate, loose.lower)
      ? { course: { ...course, lower: certificate.lower }, guess: { a, d }, loose: certificate }
      : judged(course, solution)
  }

  function* step(state: State): Steps<Next<State, Solution>> {
    const { course } = state
    if ('guess' in state) {
      const { guess, loose } = state
      return yield* loose ? tightened(course, guess, loose) : tested(course, guess)
    }
    const { iterate, left } = state
    if (left === 0 || run.stopped)
      return yield* tested(course, { a: iterate.a, d: iterate.lastD }, { iterate, momentum: state.momentum })
    const momentum = yield* restartedIfUphill(run, state.momentum)
    if (!course.alternates) run.countSweep()
    const next = course.alternates
      ? yield* alternating(run, setting, iterate, momentum)
      : withMomentum(run, setting, iterate, momentum)
    return { course: { ...course, steps: course.steps + 1 }, left: left - 1, ...next }
  }

  const alternates = areOnALongLine(setting, setting.damping > 0 ? undefined : ALTERNATING_LINE)
  const course = { steps: 0, lower: NO_BOUND, marginals: UNMARKED, gap: UNMARKED, alternates }
  const first = () => after(start, ({ a, d }): State => ({ course, guess: { a, d } }))
  return loop(run, first, step)
}
