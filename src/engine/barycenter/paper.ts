// Algorithm 1 as printed, with a stop rule.
import { excess, logMax, type Field } from '../../fields/algebra.js'
import type { Accuracy } from '../run/accuracy.js'
import { done, downloadMasses, loop, read, type Next } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { sweep, type Iterate, type Start } from './algorithm-1.js'
import { accuracyOf, stepsToNextTest } from './certificate.js'
import type { LowerBound } from './lower-bound.js'

import { candidateAt, type Setting } from './setting.js'
import { certified, type Solution } from './solution.js'

export interface PaperRule {
  /** Stop once max |α − previous α| / max α ≤ tolerance, which proves nothing. */
  readonly byChange: boolean
  readonly onIterate?: (masses: Float64Array, sweep: number) => void
}

interface State {
  readonly iterate: Iterate
  readonly sweeps: number
  readonly previous?: Field
  readonly lower?: LowerBound
  readonly testAt: number
  /** Whether the sweeps only go on because round-off may hide that they still gain. */
  readonly isPastRoundOff?: boolean
}

/** A linear rate that has come down to the round-off bound gains some three digits in this share of its sweeps. */
const SHARE_PAST_ROUND_OFF = 0.25

function* relativeChange(run: Run, alpha: Field, previous: Field): Steps<number> {
  const [rise, fall, peak] = yield* read(run, [excess(alpha, previous), excess(previous, alpha), alpha].map(logMax))
  return Math.exp(Math.max(rise, fall) - peak)
}

/** Gives the solution, and what its stop rule has reached. */
export function asPrinted(run: Run, setting: Setting, start: () => Start, { byChange, onIterate }: PaperRule) {
  // The paper has no damping, so a damped problem takes the engine's generalisation of its step.
  const next = (from: Start) =>
    setting.damping > 0 ? sweep(setting, from) : setting.objective.printedStep(setting, from)
  function* tested({ a, pushed, lastD: d }: Iterate, known?: LowerBound) {
    return yield* certified(run, setting, yield* candidateAt(run, setting, { a, d }, pushed), known)
  }
  function* step({
    iterate,
    sweeps,
    previous,
    lower,
    testAt,
    isPastRoundOff,
  }: State): Steps<Next<State, { solution: Solution; accuracy: Accuracy }>> {
    const onward = (rest: Omit<State, 'iterate' | 'sweeps'>) => ({
      iterate: next(iterate),
      sweeps: sweeps + 1,
      ...rest,
    })
    run.countSweep()
    if (onIterate) onIterate(yield* downloadMasses(run, iterate.alpha), run.iterations)
    if (byChange) {
      const reached = previous ? yield* relativeChange(run, iterate.alpha, previous) : Infinity
      run.report({ reached })
      if (!run.hasReached(reached)) return onward({ previous: iterate.alpha, testAt })
      return done({ solution: yield* tested(iterate), accuracy: { reached, roundOff: 0 } })
    }
    if (sweeps < testAt && !run.stopped) return onward({ lower, testAt, isPastRoundOff })
    const solution = yield* tested(iterate, lower)
    const accuracy = accuracyOf(solution.certificate)
    run.report(accuracy)
    const isDone = run.isDone(accuracy)
    const goesOn =
      isDone && !isPastRoundOff && accuracy.reached > run.tolerance && run.terms.defaultTolerance === undefined
    if ((isDone && !goesOn) || run.stopped) return done({ solution, accuracy })
    const more = goesOn ? Math.ceil(SHARE_PAST_ROUND_OFF * sweeps) : stepsToNextTest(sweeps)
    return onward({
      lower: solution.certificate.lower,
      testAt: sweeps + more,
      isPastRoundOff: isPastRoundOff || goesOn,
    })
  }
  return loop(run, (): State => ({ iterate: next(start()), sweeps: 1, testAt: stepsToNextTest(0) }), step)
}
