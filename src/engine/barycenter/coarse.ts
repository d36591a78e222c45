// A grid much finer than √ε holds little that K can see, so nearly all the sweeps can be spent on a coarser one. A sweep
// on the fine grid then only measures how the coarse problem has to be corrected, and proves the result.
import { geometricMean, ones, times, type Field, type Fields, type Scalar } from '../../fields/algebra.js'
import { ascendAside } from '../accelerations/ascent.js'
import { corrected, CYCLE_GAIN, defectsOf, refinedRows, withDefects } from '../accelerations/two-grids.js'
import { done, eventually, loop, scoped, store, type Eventually, type Next } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Fit } from '../transport/fit.js'
import { rangeOf, weightsOf } from '../transport/plan.js'
import { accuracyOf, allowanceOf, certificateOf, certificateWith, type Certificate } from './certificate.js'
import {
  coarseMiss,
  coarsen,
  copied,
  levelUnder,
  refinedD,
  retilted,
  tiltedBy,
  type Level,
  type Tilted,
} from './coarse-level.js'
import { NO_BOUND, squareOf, type LowerBound } from './lower-bound.js'
import { byRoundingPlans } from './plan-rounding.js'
import { candidateAt, atFixedD, type Candidate, type Setting } from './setting.js'
import { solutionOf, type Guess, type Solution, type Solver } from './solution.js'

const COARSE_SWEEPS = 500
/** The coarse problem is at first off by about this much, so its solution need be no better. */
const FIRST_TOLERANCE = 1e-3
/** Later it is solved to this share of the tolerance. It cannot lead much nearer than `FINEST`. */
const [COARSE_SHARE, FINEST] = [0.25, 1e-4]
/** d is held once it leaves this share of the tolerance open. The plans soon need next to none. */
const SHARE_FOR_D = 0.99
/** A cycle has to cut its error to this share, or the fine grid takes over. */
const LEAST_PROGRESS = 0.8

/** From this range/ε on, rounding the plans leaves about this share of the slack. */
const [STEEP_RATIO, HOPED_SHARE] = [5000, 1 / 100]

interface SolverState {
  readonly coarse: Tilted
  readonly lower: LowerBound
  /** While d is held: log ⟨d, K d⟩. */
  readonly logSquare?: Scalar
  /** What the next cycle, and the next lower bound, have to improve on. */
  readonly marginalError: number
  readonly open: number
}

/** What a fine sweep leaves to be worked with: as few fields as will do, for the sake of large grids. */
interface Measured {
  /** Only for a witness. */
  readonly a: Fields
  readonly next: Fields
  readonly P: Field
  readonly d: Field
  readonly fit: Fit
  readonly defects: readonly Float64Array[]
}

type State = { readonly course: SolverState } & ({ readonly guess: Guess } | Measured)
type Step = Steps<Next<State, Solution | Guess>>

const leavesRoom = (run: Run, certificate: Certificate) =>
  certificate.open <= SHARE_FOR_D * allowanceOf(run, certificate)

/** Gives a solution, or else the best start that the coarse grid leads to. */
function cycles(run: Run, solve: Solver, fine: Setting, level: Level): Steps<Solution | Guess> {
  const { method, damping, plans } = fine
  const tolerance = Math.max(run.tolerance, FINEST)

  function* first(): Steps<State> {
    const { a, b, d } = yield* solve(run.detour(Math.max(tolerance, FIRST_TOLERANCE), COARSE_SWEEPS), level.coarse)
    const guess = {
      a: yield* refinedRows(level.coarsePlans, b),
      d: method === 'ibp' ? ones(fine.cells) : refinedD(level, d),
    }
    const coarse = { a, d, tilt: ones(d.size) }
    return { guess, course: { coarse, lower: NO_BOUND, marginalError: Infinity, open: Infinity } }
  }

  /** Where a cycle is dear and the tighter bound far tighter, that bound is tried first. */
  function* certificateAt({ lower, logSquare }: SolverState, candidate: Candidate): Steps<Certificate> {
    const plain = yield* certificateWith(run, fine, candidate, lower, logSquare)
    const isSteep = rangeOf(fine) > STEEP_RATIO * fine.geometry.epsilon
    const hoped = { ...plain, fit: { ...plain.fit, slack: HOPED_SHARE * plain.fit.slack } }
    if (!isSteep || run.isDone(accuracyOf(plain)) || !run.isDone(accuracyOf(hoped))) return plain
    return { ...plain, fit: yield* byRoundingPlans(run, plans, candidate) }
  }

  function* measure(course: SolverState, guess: Guess): Step {
    if (method === 'product' || run.stopped) return done(guess)
    const candidate = yield* candidateAt(run, fine, guess)
    run.countSweep()
    const { a, next, pushed, d, fit } = candidate
    const isHeld = method === 'ibp' || course.logSquare !== undefined
    const certificate = isHeld ? yield* certificateAt(course, candidate) : undefined
    if (certificate && run.isDone(accuracyOf(certificate))) return done(solutionOf(candidate, certificate))
    if (!(fit.marginalError < LEAST_PROGRESS * course.marginalError) || run.stopped) return done(guess)
    const logSquare = certificate && leavesRoom(run, certificate) ? course.logSquare : undefined
    const [P, defects] = [geometricMean(pushed, weightsOf(plans)), yield* defectsOf(level.coarsePlans, candidate)]
    return {
      course: { ...course, logSquare, marginalError: fit.marginalError },
      a: fine.keepsWitness ? a : [],
      next,
      P,
      d,
      fit,
      defects,
    }
  }

  /** Decides whether to hold d from now on. If not, it gives the miss that the coarse d is to mend. */
  function* judgeD(course: SolverState, { a, P, d, fit }: Measured): Steps<{ course: SolverState; miss?: Field }> {
    if (method === 'ibp' || course.logSquare) return { course }
    const [pushed, own] = [plans.map(() => P), squareOf(fine.K, d)]
    const { beta } = atFixedD(fine, d).sweep(
      plans.map(({ masses }) => masses),
      pushed,
    )
    store(run, own.smoothed)
    const miss = () => coarseMiss(level, beta, d, own.smoothed)
    // A lower bound is dear, and d is seldom good while the marginals show that it has just moved.
    if (fit.marginalError > Math.max(0.2 * tolerance, Math.sqrt(damping * tolerance) / 2))
      return { course, miss: miss() }
    const certificate = yield* scoped(run, () =>
      certificateOf(run, fine, { a, pushed, beta, d, fit }, course.lower, own),
    )
    const { lower, open } = certificate
    if (leavesRoom(run, certificate)) return { course: { ...course, lower, logSquare: own.logSquare } }
    return { course: { ...course, lower, open, marginalError: Infinity }, miss: miss() }
  }

  function* correct(before: SolverState, measured: Measured): Step {
    const { next, d, fit, defects } = measured
    const { course, miss } = yield* scoped(run, () => judgeD(before, measured))
    if (course.open !== before.open && !(course.open < LEAST_PROGRESS * before.open)) return done({ a: next, d })

    const start = miss ? retilted(run, level, course.coarse, miss) : course.coarse
    const last = atFixedD(level.coarse, start.d).sweep(start.a)
    store(run, [last.b, last.pulled])
    const setting = { ...tiltedBy(level.coarse, start.tilt), plans: withDefects(run, level.coarsePlans, last, defects) }
    const rough = run.detour(COARSE_SHARE * tolerance, COARSE_SWEEPS)
    const moved = miss ? yield* scoped(run, () => solve(rough, setting, start)) : start
    const solved = yield* ascendAside(run)(atFixedD(setting, moved.d), moved.a, CYCLE_GAIN * fit.marginalError)
    const a = yield* corrected(run, level.coarsePlans, next, last.b, solved.b)
    const coarse = yield* copied(run, { a: solved.a, d: moved.d, tilt: start.tilt })
    return { guess: { a, d: miss ? refinedD(level, times(moved.d, start.tilt)) : d }, course: { ...course, coarse } }
  }

  return loop(run, first, (state) =>
    'guess' in state ? measure(state.course, state.guess) : correct(state.course, state),
  )
}

/** A warm start, if it is as near as the coarse grid's first solution would be. */
function* ifNear(run: Run, setting: Setting, start: Eventually<Guess>): Steps<Guess | undefined> {
  const { a, d } = yield* eventually(start)
  const { fit } = yield* candidateAt(run, setting, { a, d })
  return fit.marginalError < FIRST_TOLERANCE || run.stopped ? { a, d } : undefined
}

/** Solves on a coarser grid, and on the fine one only if that falls short. */
export const coarseFirst = (solve: Solver): Solver =>
  function* (run, setting, start) {
    const coarsening = coarsen(setting)
    const near = coarsening && start && (yield* scoped(run, () => ifNear(run, setting, start)))
    if (!coarsening || near) return yield* solve(run, setting, near ?? start)
    const found = yield* scoped(run, function* () {
      return yield* cycles(run, solve, setting, yield* levelUnder(run, setting, coarsening))
    })
    return 'certificate' in found ? found : yield* solve(run, setting, found)
  }
