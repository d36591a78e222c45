// A transport value with its final bound: solved on the caller's executor, in float64, and if need be in double-double.
import { asymmetryOf } from '../../geometry/debiasable.js'
import { isGiven } from '../../geometry/geometry.js'
import { rowSpread } from '../../geometry/range.js'
import type { Vector } from '../../measures/checks.js'
import { occupiedPart, pick } from '../../measures/occupied.js'
import { extremes } from '../../measures/vectors.js'
import { refinedTransport } from '../precise/transport.js'
import { isWorthRefining } from '../precise/when.js'
import { roughStageOf } from '../run/rough.js'
import type { Run, Steps } from '../run/run.js'
import { atAnyEpsilon } from './large-epsilon.js'
import type { Potentials } from './potentials.js'
import { solvePair, solveSelf, type PairProblem, type SelfProblem } from './solve.js'

/**
 * The float64 bound charges the marginal residual at the spread of the costs. Once that is this many times what the
 * potential spans, plus 100 ε, the bound is mostly due to costs that the plan does not use.
 */
const UNUSED_RATIO = 16

function* inFloat64<P extends SelfProblem>(run: Run, problem: P, solve: (run: Run, problem: P) => Steps<Potentials>) {
  const on = (stage: Run, own: P) =>
    atAnyEpsilon(stage, own, (geometry, tolerance) => solve(stage, { ...own, geometry, tolerance }))
  const rough = roughStageOf(run, [problem.geometry])
  if (!rough) return yield* on(run, problem)
  const { f } = yield* on(rough, { ...problem, tolerance: rough.tolerance, withTransportCost: false })
  return yield* on(run, { ...problem, start: f })
}

function* refinedIfNeeded(run: Run, problem: SelfProblem, beta: Vector, plain: Potentials): Steps<Potentials> {
  const { geometry, alpha, rho, tolerance } = problem
  const forbids = geometry.kind === 'matrix' && geometry.forbidden !== undefined
  const isShort = run.isLimitedByRoundOff(plain.marginals, tolerance) && isWorthRefining(run, [geometry])
  if (rho || !(isShort || isGiven(geometry))) return plain
  const { cells, logMasses } = occupiedPart(alpha)
  const potential = pick(cells, alpha.length, (cell) => plain.f[cell] / geometry.epsilon)
  const [least, greatest] = extremes(potential)
  const hasUnusedCosts = () =>
    run.stopped !== 'cancelled' &&
    rowSpread(geometry, cells, occupiedPart(beta).cells) / geometry.epsilon > UNUSED_RATIO * (greatest - least + 100)
  if (!(isShort || forbids || hasUnusedCosts())) return plain

  const logA = logMasses().map((log, i) => log + potential[i])
  const refined = yield* refinedTransport(
    run,
    { geometry, alpha, beta, tolerance: isShort ? tolerance : Infinity },
    logA,
  )
  const { value, errorBound, massChange, marginals, transportCost = plain.transportCost, plan } = refined
  // The float64 bound is for forbidden moves at a finite price, and so says nothing of the given problem.
  const bounded = forbids || errorBound < plain.errorBound ? { value, errorBound, massChange } : {}
  const solved = isShort && marginals.reached < plain.marginals.reached ? { marginals, transportCost, plan } : {}
  return { ...plain, ...bounded, ...solved }
}

/** The potentials of OT^⊗(α, β), with marginals within the tolerance. */
export function* potentialsBetween(run: Run, problem: PairProblem): Steps<Potentials> {
  return yield* refinedIfNeeded(run, problem, problem.beta, yield* inFloat64(run, problem, solvePair))
}

/**
 * The autocorrelation potential h of OT^⊗(α, α), for a symmetric cost: the solution of e^(h/ε) K(e^(h/ε) α) = 1. If
 * rounding has left the cost asymmetric, that is only the start.
 */
export function* selfPotential(run: Run, problem: SelfProblem): Steps<Potentials> {
  const own = yield* inFloat64(run, problem, solveSelf)
  if (asymmetryOf(problem.geometry) === 0) return yield* refinedIfNeeded(run, problem, problem.alpha, own)
  return yield* potentialsBetween(run, { ...problem, beta: problem.alpha, start: own.f })
}
