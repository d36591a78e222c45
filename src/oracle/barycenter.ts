// A barycenter by its definition: F is minimised over the simplex, or with a ρ over all measures, by Newton's method under a logarithmic barrier.
import type { Either } from 'fp-ts/lib/Either.js'
import { big, dot, largest, ONE, solveVector, total, ZERO, type Big, type Row } from './big.js'
import { hessianInColumns, occupiedRows, solveScalings, solveSelf } from './newton.js'
import {
  checkSymmetric,
  costOf,
  dampingOf,
  epsilonOf,
  guarded,
  massesOf,
  probabilitiesOf,
  stiffnessOf,
  stop,
  type Digits,
  type OracleError,
  type OracleProblem,
} from './problem.js'
import { priceOfMasses, primalValue, productValue, uniformOn } from './transport.js'
import { derivativesInColumns, derivativesOfSelf, sidesOf, solveUnbalanced } from './unbalanced.js'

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
  /** F is convex, so it lies above its tangent at `barycenter`, and so above this. It is within 1e-18 ε of `objective`, for each unit of mass. */
  readonly lowerBound: Big
}

const LAST_BARRIER = big('1e-22')
const GOAL = big('1e-18')
/** More steps would solve a few more ill-conditioned problems, and make every failure slower. */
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
    masses: massesOf(problem, `measures[${k}]`, measures[k], cost.length),
  }))
  const damping = dampingOf(problem.damping ?? 0)
  if (method === 'ibp' && !damping.isZero()) stop('InvalidInput', 'damping is for methods debiased and product')
  const r = stiffnessOf(problem)
  if (r && (method !== 'debiased' || !damping.isZero()))
    stop('InvalidInput', 'rho is for method debiased with no damping')
  return {
    method,
    damping,
    r,
    cost,
    epsilon: epsilonOf(problem),
    inputs: inputs.filter(({ weight }) => !weight.isZero()),
  }
}

type Setting = ReturnType<typeof settingOf>

function objectiveOf({ method, damping, r, cost, epsilon, inputs }: Setting, candidate: Row): Big {
  const own = (masses: Row) =>
    method === 'debiased' ? productValue(cost, epsilon, r, masses, masses).value.div(2) : ZERO
  const terms = inputs.map(({ weight, masses }) => {
    const { value } =
      method === 'ibp'
        ? primalValue(cost, epsilon, masses, candidate, uniformOn(masses), uniformOn(candidate))
        : productValue(cost, epsilon, r, masses, candidate)
    return weight.times(value.minus(own(masses)).plus(priceOfMasses(epsilon, masses, candidate)))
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
    return weightedSum(parts)
  }
}

/** The same with a ρ. The products of total masses cancel. */
function unbalancedDerivativesOf({ cost, epsilon, inputs }: Setting, r: Big) {
  const starts: Row[] = []
  function planOf(k: number, masses: Row, alpha: Row) {
    const plan = solveUnbalanced(sidesOf(cost, epsilon, r, masses, alpha), starts[k])
    starts[k] = plan.u
    return plan
  }
  return (alpha: Row) =>
    weightedSum([
      ...inputs.map(({ weight, masses }, k) => ({ weight, ...derivativesInColumns(planOf(k, masses, alpha), r) })),
      { weight: ONE, ...derivativesOfSelf(planOf(inputs.length, alpha, alpha), alpha, r) },
    ])
}

function weightedSum(parts: readonly { weight: Big; gradient: Row; hessian: readonly Row[] }[]) {
  const weighted = (entry: (part: (typeof parts)[number]) => Big) =>
    total(parts.map((part) => part.weight.times(entry(part))))
  const [{ gradient: cells }] = parts
  return {
    gradient: cells.map((_, i) => weighted(({ gradient }) => gradient[i])),
    hessian: cells.map((_, i) => cells.map((__, j) => weighted(({ hessian }) => hessian[i][j]))),
  }
}

function minimise(setting: Setting): { alpha: Row; gap: Big } {
  const { r, inputs } = setting
  const derivatives = r ? unbalancedDerivativesOf(setting, r) : derivativesOf(setting)
  const mass = total(inputs.map(({ weight, masses }) => weight.times(total(masses).sqrt()))).pow(2)
  let alpha: Row = uniformOn(setting.cost[0]).map((share) => share.times(mass))
  let at = derivatives(alpha)
  for (let step = 0, barrier = mass; step < MAX_STEPS; step++) {
    // Over measures of any mass the tangent has a least value only if it rises towards every cell.
    const steepestFall = largest(at.gradient.map((entry) => entry.neg()))
    const gap = r
      ? dot(
          alpha,
          at.gradient.map((entry) => entry.abs()),
        )
      : dot(alpha, at.gradient).plus(steepestFall)
    if (gap.lt(GOAL.times(mass)) && !(r && steepestFall.gt(0))) return { alpha, gap }
    // The barrier falls once the point is near its path. The Hessian keeps the old one, which predicts the path's turn.
    const stiffness = barrier
    if (gap.lt(barrier.times(2 * alpha.length)) && barrier.gt(LAST_BARRIER.times(mass))) barrier = barrier.div(100)
    const slopeAlong = (direction: Row, masses: Row, gradient: Row) =>
      dot(
        direction,
        gradient.map((entry, i) => entry.minus(barrier.div(masses[i]))),
      )
    const system = at.hessian.map((row, i) =>
      row.map((entry, j) => (i === j ? entry.plus(stiffness.div(alpha[i].pow(2))) : entry)),
    )
    const pull = at.gradient.map((entry, i) => barrier.div(alpha[i]).minus(entry))
    const onSimplex = [...system.map((row) => [...row, ONE]), [...alpha.map(() => ONE), ZERO]]
    const direction = r ? solveVector(system, pull) : solveVector(onSimplex, [...pull, ZERO]).slice(0, -1)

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
    return objectiveOf(setting, massesOf(problem, 'candidate', problem.candidate, setting.cost[0].length))
  })
