// A barycenter by its definition: F is minimised over the simplex by Newton's method under a logarithmic barrier.
import type { Either } from 'fp-ts/lib/Either.js'
import { big, dot, largest, ONE, solveVector, total, ZERO, type Big, type Row } from './big.js'
import { hessianInColumns, occupiedRows, solveScalings, solveSelf } from './newton.js'
import {
  checkSymmetric,
  costOf,
  dampingOf,
  epsilonOf,
  guarded,
  probabilitiesOf,
  stop,
  type Digits,
  type OracleError,
  type OracleProblem,
} from './problem.js'
import { primalValue, uniformOn } from './transport.js'

export interface OracleBarycenterProblem extends OracleProblem {
  readonly method?: 'debiased' | 'ibp' | 'product'
  /** λ: adds λ ε KL(α | U) to F, for `debiased` and `product`. Default 0. */
  readonly damping?: Digits
  readonly weights?: readonly Digits[]
}

export interface OracleBarycenter {
  readonly barycenter: Row
  /** F at `barycenter`. */
  readonly objective: Big
  /** F is convex, so it lies above its tangent at `barycenter`, and so above this. It is within 1e-18 ε of `objective`. */
  readonly lowerBound: Big
}

const LAST_BARRIER = big('1e-22')
const GOAL = big('1e-18')
const MAX_STEPS = 400

function settingOf(problem: OracleBarycenterProblem) {
  const { method = 'debiased', measures } = problem
  const cost = costOf(problem)
  if (!['debiased', 'ibp', 'product'].includes(method)) stop('InvalidInput', 'method must be debiased, ibp or product')
  if (method === 'debiased') checkSymmetric(cost)
  if (!Array.isArray(measures)) stop('InvalidInput', 'measures must be an array')
  const weights = probabilitiesOf(
    'weights',
    problem.weights ?? measures.map(() => 1 / measures.length),
    measures.length,
  )
  const inputs = weights.map((weight, k) => ({
    weight,
    masses: probabilitiesOf(`measures[${k}]`, measures[k], cost.length),
  }))
  const damping = dampingOf(problem.damping ?? 0)
  if (method === 'ibp' && !damping.isZero()) stop('InvalidInput', 'damping is for methods debiased and product')
  return { method, damping, cost, epsilon: epsilonOf(problem), inputs: inputs.filter(({ weight }) => !weight.isZero()) }
}

type Setting = ReturnType<typeof settingOf>

function objectiveOf({ method, damping, cost, epsilon, inputs }: Setting, candidate: Row): Big {
  const own = (masses: Row) => (method === 'debiased' ? primalValue(cost, epsilon, masses, masses).value.div(2) : ZERO)
  const terms = inputs.map(({ weight, masses }) => {
    const references = method === 'ibp' ? [uniformOn(masses), uniformOn(candidate)] : []
    return weight.times(
      primalValue(cost, epsilon, masses, candidate, references[0], references[1]).value.minus(own(masses)),
    )
  })
  const entropy = total(candidate.map((mass) => (mass.isZero() ? mass : mass.times(mass.times(candidate.length).ln()))))
  return total(terms).minus(own(candidate)).plus(entropy.times(damping).times(epsilon))
}

/** Gives the gradient and Hessian of F/ε at a positive α. Each call starts from the last one's scalings. */
function derivativesOf({ method, damping, cost, epsilon, inputs }: Setting) {
  const legs = inputs.map(({ weight, masses }) => ({
    weight,
    ...occupiedRows(cost, masses, epsilon),
    start: undefined as Row | undefined,
  }))
  const selfKernel = occupiedRows(
    cost,
    cost.map(() => ONE),
    epsilon,
  ).kernel
  let selfStart: Row | undefined
  return (alpha: Row) => {
    const parts = legs.map((leg) => {
      const state = solveScalings(leg.kernel, leg.alpha, alpha, leg.start)
      leg.start = state.a
      return {
        weight: leg.weight,
        gradient: state.sums.map((sum) => sum.ln().neg()),
        hessian: hessianInColumns(state, leg.alpha, alpha),
      }
    })
    if (method === 'ibp' || !damping.isZero()) {
      parts.push({
        weight: method === 'ibp' ? ONE : damping,
        gradient: alpha.map((mass) => mass.ln()),
        hessian: alpha.map((mass, i) => alpha.map((_, j) => (i === j ? ONE.div(mass) : ZERO))),
      })
    }
    if (method === 'debiased') {
      const { d, smoothed, hessian } = solveSelf(selfKernel, alpha, selfStart)
      selfStart = d
      parts.push({ weight: ONE, gradient: smoothed.map((sum) => sum.ln()), hessian })
    }
    const weighted = (entry: (part: (typeof parts)[number]) => Big) =>
      total(parts.map((part) => part.weight.times(entry(part))))
    return {
      gradient: alpha.map((_, i) => weighted(({ gradient }) => gradient[i])),
      hessian: alpha.map((_, i) => alpha.map((__, j) => weighted(({ hessian }) => hessian[i][j]))),
    }
  }
}

function minimise(setting: Setting): { alpha: Row; gap: Big } {
  const derivatives = derivativesOf(setting)
  let alpha: Row = uniformOn(setting.cost[0])
  let at = derivatives(alpha)
  for (let step = 0, barrier = ONE; step < MAX_STEPS; step++) {
    const gap = dot(alpha, at.gradient).plus(largest(at.gradient.map((entry) => entry.neg())))
    if (gap.lt(GOAL)) return { alpha, gap }
    // The barrier falls once the point is near its path. The Hessian keeps the old one, which predicts the path's turn.
    const stiffness = barrier
    if (gap.lt(barrier.times(2 * alpha.length)) && barrier.gt(LAST_BARRIER)) barrier = barrier.div(100)
    const slopeAlong = (direction: Row, masses: Row, gradient: Row) =>
      dot(
        direction,
        gradient.map((entry, i) => entry.minus(barrier.div(masses[i]))),
      )
    const system = at.hessian.map((row, i) => [
      ...row.map((entry, j) => (i === j ? entry.plus(stiffness.div(alpha[i].pow(2))) : entry)),
      ONE,
    ])
    const pull = at.gradient.map((entry, i) => barrier.div(alpha[i]).minus(entry))
    const direction = solveVector([...system, [...alpha.map(() => ONE), ZERO]], [...pull, ZERO]).slice(0, -1)

    const descent = slopeAlong(direction, alpha, at.gradient).neg()
    const steepest = largest([ONE, ...direction.map((move, i) => move.div(alpha[i]).div(-0.995))])
    for (let share = ONE.div(steepest), from = alpha; step < MAX_STEPS; share = share.div(2), step++) {
      alpha = from.map((mass, i) => mass.plus(direction[i].times(share)))
      at = derivatives(alpha)
      if (slopeAlong(direction, alpha, at.gradient).lte(descent.div(2))) break
    }
  }
  return stop('Unsupported', "Newton's method did not converge; the oracle needs a larger epsilon")
}

/** The measure that minimises F = Σ w D(α_k, ·). A cost matrix must have a positive semi-definite kernel for `debiased`. */
export const oracleBarycenter = (problem: OracleBarycenterProblem): Either<OracleError, OracleBarycenter> =>
  guarded(() => {
    const setting = settingOf(problem)
    const { alpha, gap } = minimise(setting)
    const objective = objectiveOf(setting, alpha)
    return { barycenter: alpha, objective, lowerBound: objective.minus(gap.times(setting.epsilon)) }
  })

/** F at any measure. */
export const oracleObjective = (
  problem: OracleBarycenterProblem & { readonly candidate: readonly Digits[] },
): Either<OracleError, Big> =>
  guarded(() => {
    const setting = settingOf(problem)
    return objectiveOf(setting, probabilitiesOf('candidate', problem.candidate, setting.cost[0].length))
  })
