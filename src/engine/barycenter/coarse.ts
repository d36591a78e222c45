// Two-grid cycles for a barycenter. K smooths out what is much finer than √ε, so nearly all the sweeps can be spent on a
// coarser grid. A sweep on the fine grid computes the residual and proves the result, and a coarse solve computes the correction.
import { geometricMean, ones, times, type Field, type Fields, type Scalar } from '../../fields/algebra.js'
import { ascendAside } from '../accelerations/ascent.js'
import { accelerationsFor } from '../accelerations/choice.js'
import { corrected, CYCLE_GAIN, defectsOf, refinedRows, withDefects } from '../accelerations/two-grids.js'
import type { Candidate } from '../objectives/context.js'
import { done, eventually, loop, relocated, scoped, store, type Eventually, type Next } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Fit } from '../transport/fit.js'
import { rangeOf, weightsOf } from '../transport/plan.js'
import { certificateOf, certificateWith } from './bounds.js'
import { accuracyOf, allowanceOf, type Certificate } from './certificate.js'
import {
  coarsen,
  correctedBy,
  levelUnder,
  refinedD,
  restrictedResidual,
  withNextTau,
  type CoarseSolution,
  type Level,
} from './coarse-level.js'
import { squareOf } from './debiasing-kernel.js'
import { NO_BOUND, type LowerBound } from './lower-bound.js'
import { byRoundingPlans } from './plan-rounding.js'
import { candidateAt, atFixedD, type Setting } from './setting.js'
import { solutionOf, type Guess, type Solution, type Solver } from './solution.js'

/** A coarse solve that is slower than this gains less than the next cycle would. */
const COARSE_SWEEPS = 500
/** The coarse problem is at first off by about this much, so its solution need be no better. */
const FIRST_TOLERANCE = 1e-3
/** Later it is solved to this share of the tolerance. It cannot lead much nearer than `FINEST`. */
const [COARSE_SHARE, FINEST] = [0.25, 1e-4]
/** d is fixed once the duality gap is this share of the tolerance. The plans converge fast, and need little of it. */
const SHARE_FOR_D = 0.99
/** A cycle has to cut its error to this share, or the fine grid takes over. */
const LEAST_PROGRESS = 0.8

/** From this range/ε on, rounding the plans leaves about this share of the infeasibility term. */
const [STEEP_RATIO, HOPED_SHARE] = [5000, 1 / 100]

interface CycleHistory {
  readonly coarse: CoarseSolution
  readonly lower: LowerBound
  /** While d is held: log ⟨d, K d⟩. */
  readonly logSquare?: Scalar
  /** What the next cycle, and the next lower bound, have to improve on. */
  readonly marginalError: number
  readonly dualityGap: number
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

type State = { readonly history: CycleHistory } & ({ readonly guess: Guess } | Measured)
type Step = Steps<Next<State, Solution | Guess>>

const leavesRoom = (run: Run, certificate: Certificate) =>
  certificate.dualityGap <= SHARE_FOR_D * allowanceOf(run, certificate)

/** Gives a solution, or else the best start that the coarse grid leads to. */
function cycles(run: Run, solve: Solver, fine: Setting, level: Level): Steps<Solution | Guess> {
  const { objective, damping, plans } = fine
  const tolerance = Math.max(run.tolerance, FINEST)

  function* first(): Steps<State> {
    const { a, b, d } = yield* solve(run.detour(Math.max(tolerance, FIRST_TOLERANCE), COARSE_SWEEPS), level.coarse)
    const guess = {
      a: yield* refinedRows(level.coarsePlans, b),
      d: objective.movesD ? refinedD(level, d) : ones(fine.cells),
    }
    const coarse = { a, d, tau: ones(d.size) }
    return { guess, history: { coarse, lower: NO_BOUND, marginalError: Infinity, dualityGap: Infinity } }
  }

  /** Where a cycle is expensive and the bound from rounding the plans is far tighter, that bound is tried first. */
  function* certificateAt({ lower, logSquare }: CycleHistory, candidate: Candidate): Steps<Certificate> {
    const plain = yield* certificateWith(run, fine, candidate, lower, logSquare)
    const isSteep = rangeOf(fine) > STEEP_RATIO * fine.geometry.epsilon && accelerationsFor(run, fine).planRounding
    const hoped = { ...plain, fit: { ...plain.fit, infeasibility: HOPED_SHARE * plain.fit.infeasibility } }
    if (!isSteep || run.isDone(accuracyOf(plain)) || !run.isDone(accuracyOf(hoped))) return plain
    return { ...plain, fit: yield* byRoundingPlans(run, plans, candidate) }
  }

  function* measure(history: CycleHistory, guess: Guess): Step {
    if (!objective.hasCoarseCorrection || run.stopped) return done(guess)
    const candidate = yield* candidateAt(run, fine, guess)
    run.countSweep()
    const { a, next, pushed, d, fit } = candidate
    const isHeld = !objective.movesD || history.logSquare !== undefined
    const certificate = isHeld ? yield* certificateAt(history, candidate) : undefined
    if (certificate) run.report(accuracyOf(certificate))
    if (certificate && run.isDone(accuracyOf(certificate))) return done(solutionOf(candidate, certificate))
    if (!(fit.marginalError < LEAST_PROGRESS * history.marginalError) || run.stopped) return done(guess)
    const logSquare = certificate && leavesRoom(run, certificate) ? history.logSquare : undefined
    const [P, defects] = [geometricMean(pushed, weightsOf(plans)), yield* defectsOf(level.coarsePlans, candidate)]
    return {
      history: { ...history, logSquare, marginalError: fit.marginalError },
      a: fine.keepsWitness ? a : [],
      next,
      P,
      d,
      fit,
      defects,
    }
  }

  /** Decides whether to hold d from now on. If not, it gives the residual that the coarse d is to correct. */
  function* judgeD(
    history: CycleHistory,
    { a, P, d, fit }: Measured,
  ): Steps<{ history: CycleHistory; residual?: Field }> {
    if (!objective.movesD || history.logSquare) return { history }
    const [pushed, own] = [plans.map(() => P), squareOf(fine.debiasing, d)]
    const { beta } = atFixedD(fine, d).sweep(
      plans.map(({ masses }) => masses),
      pushed,
    )
    store(run, own.smoothed)
    const residual = () => restrictedResidual(level, beta, d, own.smoothed)
    // A lower bound is expensive, and d is seldom good while the marginals show that it has just moved.
    if (fit.marginalError > Math.max(0.2 * tolerance, Math.sqrt(damping * tolerance) / 2))
      return { history, residual: residual() }
    const certificate = yield* scoped(run, () =>
      certificateOf(run, fine, { a, pushed, beta, d, fit }, history.lower, own),
    )
    const { lower, dualityGap } = certificate
    if (leavesRoom(run, certificate)) return { history: { ...history, lower, logSquare: own.logSquare } }
    return { history: { ...history, lower, dualityGap, marginalError: Infinity }, residual: residual() }
  }

  function* correct(before: CycleHistory, measured: Measured): Step {
    const { next, d, fit, defects } = measured
    const { history, residual } = yield* scoped(run, () => judgeD(before, measured))
    if (history.dualityGap !== before.dualityGap && !(history.dualityGap < LEAST_PROGRESS * before.dualityGap))
      return done({ a: next, d })

    const start = residual ? withNextTau(run, level, history.coarse, residual) : history.coarse
    const last = atFixedD(level.coarse, start.d).sweep(start.a)
    store(run, [last.b, last.pulled])
    const setting = {
      ...correctedBy(level.coarse, start.tau),
      plans: withDefects(run, level.coarsePlans, last, defects),
    }
    const rough = run.detour(COARSE_SHARE * tolerance, COARSE_SWEEPS)
    const moved = residual ? yield* scoped(run, () => solve(rough, setting, start)) : start
    const solved = yield* ascendAside(run)(atFixedD(setting, moved.d), moved.a, CYCLE_GAIN * fit.marginalError)
    const a = yield* corrected(run, level.coarsePlans, next, last.b, solved.b)
    const [coarseD, tau, ...coarseA] = yield* relocated(run, [moved.d, start.tau, ...solved.a])
    const coarse = { a: coarseA, d: coarseD, tau }
    return {
      guess: { a, d: residual ? refinedD(level, times(moved.d, start.tau)) : d },
      history: { ...history, coarse },
    }
  }

  return loop(run, first, (state) =>
    'guess' in state ? measure(state.history, state.guess) : correct(state.history, state),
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
    const coarsening = accelerationsFor(run, setting).coarseStart ? coarsen(setting) : undefined
    const near = coarsening && start && (yield* scoped(run, () => ifNear(run, setting, start)))
    if (!coarsening || near) return yield* solve(run, setting, near ?? start)
    run.record('coarseStart')
    const found = yield* scoped(run, function* () {
      return yield* cycles(run, solve, setting, yield* levelUnder(run, setting, coarsening))
    })
    return 'certificate' in found ? found : yield* solve(run, setting, found)
  }
