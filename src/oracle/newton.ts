// One transport problem, by damped Newton steps on the semi-dual. The float64 path has no such step.
import { big, column, dot, largest, ONE, solveLinear, solveVector, ZERO, type Big, type Row } from './big.js'
import { stop } from './problem.js'

const CONVERGED = big('1e-40')
/** Keeps the Hessian invertible where parts of the plan are joined by less than the precision. */
const RIDGE = big('1e-44')
/** More steps would solve a few more ill-conditioned problems, and make every failure slower. */
const MAX_STEPS = 400
/** Up to this range/ε, Newton's method needs no start. */
const EASY_RATIO = 200
/** Each stage of ε-scaling divides ε by this. A larger factor needs fewer stages, but gives each a worse start. */
const STAGE_FACTOR = 8
const STAGE_GOAL = big('1e-20')

/** The plan a_i K_ij β_j / sums_j, whose columns are exact. Its rows are those on which α has mass. */
export interface Scaled {
  readonly a: Row
  /** Kᵀa */
  readonly sums: Row
  /** The law of the row, given the column. */
  readonly shares: readonly Row[]
  readonly rowSums: Row
}

function scaled(kernel: readonly Row[], beta: Row, a: Row): Scaled {
  const sums = beta.map((_, j) => dot(a, column(kernel, j)))
  const shares = kernel.map((row, i) => row.map((entry, j) => entry.times(a[i]).div(sums[j])))
  return { a, sums, shares, rowSums: shares.map((row) => dot(row, beta)) }
}

/** Minus the semi-dual's Hessian in log a, plus α αᵀ to fix the scale of a, plus damping. */
const curvature = ({ shares, rowSums }: Scaled, alpha: Row, beta: Row, damping: Big) =>
  shares.map((row, i) => {
    const masses = row.map((share, j) => share.times(beta[j]))
    const diagonal = rowSums[i].plus(alpha[i].times(damping))
    return shares.map((other, k) =>
      alpha[i]
        .times(alpha[k])
        .minus(dot(masses, other))
        .plus(i === k ? diagonal : ZERO),
    )
  })

export function solveScalings(
  kernel: readonly Row[],
  alpha: Row,
  beta: Row,
  start: Row = alpha,
  goal = CONVERGED,
): Scaled {
  let state = scaled(kernel, beta, start)
  for (let step = 0, reach = big(1); step < MAX_STEPS; step++) {
    const gradient = alpha.map((mass, i) => mass.minus(state.rowSums[i]))
    if (largest(gradient.map((entry) => entry.abs())).lt(goal)) return state
    const newton = solveVector(curvature(state, alpha, beta, RIDGE), gradient)
    const length = largest(newton.map((entry) => entry.abs()))
    const move = length.gt(reach) ? newton.map((entry) => entry.times(reach).div(length)) : newton
    const next = scaled(
      kernel,
      beta,
      state.a.map((a, i) => a.times(move[i].exp())),
    )
    // A step this short is within Newton's quadratic reach; a longer one must raise the semi-dual.
    const rises =
      length.lt(0.01) ||
      dot(alpha, move).gt(
        dot(
          beta,
          next.sums.map((sum, j) => sum.div(state.sums[j]).ln()),
        ),
      )
    reach = reach.times(rises ? 2 : 0.25)
    if (rises) state = next
    // Sinkhorn's own step never does harm, and it levels the rows whose mass is too small for Newton to see.
    if (!length.lt(0.01))
      state = scaled(
        kernel,
        beta,
        state.a.map((a, i) => a.times(alpha[i]).div(state.rowSums[i])),
      )
  }
  return stop('Unsupported', "Newton's method did not converge; the oracle needs a larger epsilon")
}

/**
 * A start for `solveScalings` at a small ε. Dividing ε by STAGE_FACTOR raises K, and a / α, to that power. Costs over
 * 1e12 ε only forbid moves, and are left out of the range that has to be cooled through.
 */
export function cooledStart(cost: readonly Row[], alpha: Row, beta: Row, epsilon: Big): Row {
  const costs = cost
    .flat()
    .map((entry) => entry.div(epsilon).toNumber())
    .filter((entry) => entry < 1e12)
  const stages = Math.floor(Math.log((Math.max(...costs) - Math.min(...costs)) / EASY_RATIO) / Math.log(STAGE_FACTOR))
  if (!(stages > 0)) return alpha
  let { kernel } = occupiedRows(cost, alpha, epsilon.times(STAGE_FACTOR ** stages))
  let start = alpha
  for (let stage = stages; stage > 0; stage--) {
    const { a } = solveScalings(kernel, alpha, beta, start, STAGE_GOAL)
    start = a.map((entry, i) => entry.div(alpha[i]).pow(STAGE_FACTOR).times(alpha[i]))
    kernel = kernel.map((row) => row.map((entry) => entry.pow(STAGE_FACTOR)))
  }
  return start
}

/** The Hessian of OT^⊗(α, ·)/ε at β, up to terms that vanish on the simplex. */
export function hessianInColumns(state: Scaled, alpha: Row, beta: Row): Big[][] {
  const solved = solveLinear(curvature(state, alpha, beta, RIDGE), state.shares)
  return beta.map((_, j) => beta.map((__, l) => dot(column(state.shares, j), column(solved, l))))
}

/** The d with d ⊙ K d = α, for α > 0; K d; and the Hessian of −½ OT^⊗(α, α)/ε. */
export function solveSelf(kernel: readonly Row[], alpha: Row, start: Row = alpha) {
  for (let step = 0, d = start; step < MAX_STEPS; step++) {
    const smoothed = kernel.map((row) => dot(row, d))
    const ratios = alpha.map((mass, i) => mass.div(d[i]).div(smoothed[i]))
    const errors = ratios.map((ratio) => ratio.minus(1))
    const error = largest(errors.map((entry) => entry.abs()))
    const shares = kernel.map((row, i) => row.map((entry, j) => entry.times(d[j]).div(smoothed[i])))
    const jacobian = shares.map((row, i) => row.map((share, j) => share.plus(i === j ? ONE : ZERO)))
    if (error.lt(CONVERGED)) {
      return {
        d,
        smoothed,
        hessian: solveLinear(jacobian, shares).map((row) => row.map((entry, j) => entry.div(alpha[j]))),
      }
    }
    const factors = error.gt(0.1)
      ? ratios.map((ratio) => ratio.sqrt())
      : solveVector(jacobian, errors).map((move) => move.plus(1))
    d = d.map((entry, i) => entry.times(factors[i]))
  }
  return stop('Unsupported', 'the symmetric iteration did not converge')
}

/** Rows of K for the cells on which α has mass. */
export function occupiedRows(cost: readonly Row[], masses: Row, epsilon: Big) {
  const rows = cost.filter((_, i) => !masses[i].isZero())
  return {
    cost: rows,
    kernel: rows.map((row) => row.map((entry) => entry.div(epsilon).neg().exp())),
    alpha: masses.filter((mass) => !mass.isZero()),
  }
}
