// One unbalanced problem as it is defined, in units of ε and with r = ρ/ε: Newton's method on the semi-dual in u = f/ε.
// The float64 path solves another problem, at mass 1.
import {
  big,
  column,
  dot,
  largest,
  ONE,
  relativeEntropy,
  solveLinear,
  solveVector,
  total,
  ZERO,
  type Big,
  type Row,
} from './big.js'
import { stop } from './problem.js'

const CONVERGED = big('1e-32')
/** More steps would solve a few more ill-conditioned problems, and make every failure slower. */
const MAX_STEPS = 600
/**
 * ε-scaling, as in newton.ts. A stage only gives the next one its start, so solving it to 50 digits would waste steps.
 */
const [EASY_RATIO, STAGE_FACTOR, STAGE_GOAL] = [200, 8, big('1e-12')]

export interface Sides {
  /** C/ε, for the rows on which α has mass. */
  readonly cost: readonly Row[]
  readonly alpha: Row
  readonly beta: Row
  readonly r: Big
}

/** The plan of u and of the best v for it. */
function planAt({ cost, alpha, beta, r }: Sides, u: Row) {
  const logs = cost.map((row, i) => row.map((entry) => u[i].minus(entry)))
  const tops = beta.map((_, j) => largest(column(logs, j)))
  const terms = logs.map((row, i) => row.map((log, j) => log.minus(tops[j]).exp().times(alpha[i])))
  const sums = beta.map((_, j) => total(column(terms, j)))
  /** (Kᵀa)^(1/(1+r)): each column's sum over its mass. */
  const gains = sums.map((sum, j) => sum.ln().plus(tops[j]).div(r.plus(1)).exp())
  const shares = terms.map((row) => row.map((term, j) => term.div(sums[j])))
  const columns = beta.map((mass, j) => mass.times(gains[j]))
  const wanted = alpha.map((mass, i) => mass.times(u[i].div(r).neg().exp()))
  const dual = total(wanted)
    .times(r)
    .plus(total(columns).times(r.plus(1)))
    .neg()
  return { u, gains, shares, columns, wanted, dual, rows: shares.map((row) => dot(row, columns)) }
}

export type SoftPlan = ReturnType<typeof planAt>

/** Minus the semi-dual's Hessian, with each row over its own size. */
function curvature({ shares, columns, wanted, rows }: SoftPlan, r: Big) {
  const sizes = rows.map((sum, i) => sum.plus(wanted[i].div(r)))
  const matrix = shares.map((row, i) => {
    const entries = row.map((share, j) =>
      share
        .times(columns[j])
        .times(r.div(r.plus(1)))
        .div(sizes[i]),
    )
    return shares.map((other, k) => (i === k ? ONE : ZERO).minus(dot(entries, other)))
  })
  return { sizes, matrix }
}

/** Sinkhorn's step, and then the constant that makes the two marginals' masses agree. Neither lowers the dual. */
function levelled(sides: Sides, { u, wanted, rows }: SoftPlan): SoftPlan {
  const { r } = sides
  const omega = r.div(r.plus(1))
  const moved = planAt(
    sides,
    u.map((x, i) => (rows[i].isZero() ? x : x.plus(wanted[i].div(rows[i]).ln().times(omega)))),
  )
  const shift = total(moved.wanted).div(total(moved.columns)).ln().times(r).div(omega.plus(1))
  return planAt(
    sides,
    moved.u.map((x) => x.plus(shift)),
  )
}

function solveFrom(sides: Sides, start: Row, goal: Big): SoftPlan {
  let plan = planAt(sides, start)
  for (let step = 0, reach = ONE, isNear = false; step < MAX_STEPS; step++) {
    if (!isNear) plan = levelled(sides, plan)
    const { u, wanted, rows } = plan
    const gradient = wanted.map((mass, i) => mass.minus(rows[i]))
    if (largest(gradient.map((entry) => entry.abs())).lt(goal.times(total(rows)))) return plan
    const { sizes, matrix } = curvature(plan, sides.r)
    const newton = solveVector(
      matrix,
      gradient.map((entry, i) => entry.div(sizes[i])),
    )
    const length = largest(newton.map((entry) => entry.abs()))
    const share = length.gt(reach) ? reach.div(length) : ONE
    const next = planAt(
      sides,
      u.map((x, i) => x.plus(newton[i].times(share))),
    )
    isNear = length.lt(0.01)
    const rises = isNear || next.dual.gt(plan.dual)
    reach = reach.times(rises ? 2 : 0.25)
    if (rises) plan = next
  }
  return stop('Unsupported', "Newton's method did not converge; the oracle needs a larger epsilon")
}

/** With no start, by way of larger values of ε. */
export function solveUnbalanced(sides: Sides, start?: Row, goal = CONVERGED): SoftPlan {
  const { cost, alpha, r } = sides
  if (start || largest(cost.flat().map((entry) => entry.abs())).lt(EASY_RATIO))
    return solveFrom(sides, start ?? alpha.map(() => ZERO), goal)
  const warmer = {
    ...sides,
    cost: cost.map((row) => row.map((entry) => entry.div(STAGE_FACTOR))),
    r: r.div(STAGE_FACTOR),
  }
  return solveFrom(
    sides,
    solveUnbalanced(warmer, undefined, STAGE_GOAL).u.map((x) => x.times(STAGE_FACTOR)),
    goal,
  )
}

export const sidesOf = (cost: readonly Row[], epsilon: Big, r: Big, masses: Row, beta: Row): Sides => ({
  cost: cost.filter((_, i) => !masses[i].isZero()).map((row) => row.map((entry) => entry.div(epsilon))),
  alpha: masses.filter((mass) => !mass.isZero()),
  beta,
  r,
})

const generalisedKl = (masses: Row, reference: Row) =>
  relativeEntropy(masses, (i) => reference[i])
    .minus(total(masses))
    .plus(total(reference))

/** ⟨c, π⟩ + KL(π | α ⊗ β) + r KL(π1 | α) + r KL(πᵀ1 | β) at the optimal plan, and its first term. */
export function unbalancedValue(sides: Sides): { value: Big; transportCost: Big } {
  const [{ cost, alpha, beta, r }, { shares, columns, rows }] = [sides, solveUnbalanced(sides)]
  const plan = shares.flatMap((row) => row.map((share, j) => share.times(columns[j])))
  const transportCost = dot(plan, cost.flat())
  const marginalPenalty = generalisedKl(rows, alpha).plus(generalisedKl(columns, beta))
  const entropy = generalisedKl(
    plan,
    alpha.flatMap((x) => beta.map((y) => x.times(y))),
  )
  return { value: transportCost.plus(entropy).plus(marginalPenalty.times(r)), transportCost }
}

/** Of OT(α, β) − m_α m_β in β. */
export function derivativesInColumns(plan: SoftPlan, r: Big) {
  const { sizes, matrix } = curvature(plan, r)
  const pulls = plan.shares.map((row) => row.map((share, j) => share.times(plan.gains[j])))
  const solved = solveLinear(
    matrix,
    pulls.map((row, i) => row.map((entry) => entry.div(sizes[i]))),
  )
  return {
    gradient: plan.gains.map((gain) => r.minus(gain.times(r.plus(1)))),
    hessian: plan.gains.map((_, j) => plan.gains.map((__, l) => dot(column(pulls, j), column(solved, l)))),
  }
}

/** Of −½ (OT(α, α) − m²) in α > 0, from the plan between α and itself. */
export function derivativesOfSelf({ shares, gains }: SoftPlan, alpha: Row, r: Big) {
  const given = alpha.map((_, j) => column(shares, j))
  const jacobian = given.map((row, j) =>
    row.map((share, l) => share.times(r.div(r.plus(1))).plus(j === l ? ONE : ZERO)),
  )
  return {
    gradient: gains.map((gain) => gain.times(r.plus(1)).minus(r)),
    hessian: solveLinear(jacobian, given).map((row, j) => row.map((entry, l) => entry.times(gains[j]).div(alpha[l]))),
  }
}
