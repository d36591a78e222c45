// The gradient of A_ε = ⟨C, π_ε⟩ (Luise, Rudi, Pontil and Ciliberto 2018). A change in the marginals moves log π_ij by
// some u_i + v_j, so it moves ⟨C, π⟩ as it would move ⟨p ⊕ q, π⟩, where p_i + q_j is the least-squares fit to C_ij under
// π. So p and q are the two gradients. They are not the dual potentials, which are the gradients of OT_ε.
//
// If α is not given but follows d, as α = d ⊙ P, the fit is held to Σ w q_k = 0 instead. What that leaves unexplained in
// a column, ρ, is the same for every plan, and α ⊙ ρ is the gradient of Σ w A_ε in log d.
import {
  dot,
  geometricMean,
  meanLog,
  ones,
  over,
  overEach,
  pow,
  timesEach,
  transpose,
  type Field,
  type Fields,
} from '../../fields/algebra.js'
import { occupiedCount } from '../../measures/occupied.js'
import { sizeOf } from '../../measures/support.js'
import { integrate, sum, sumOver } from '../../measures/vectors.js'
import { barycenterNumbers, type Problem } from '../barycenter/problem.js'
import { read, store } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { meanOf } from '../transport/conditional.js'
import { rangeOf, weightsOf, type Plan, type Sweep } from '../transport/plan.js'
import { conjugateGradients, type LinearSystem } from './conjugate-gradients.js'
import { meanCostNumbers, meanCostOf, type MeanCost } from './mean-cost.js'

export function sharpNumbers(problem: Problem): number {
  const { inputs, geometry } = problem
  const perInput = (k: number) => {
    const rows = occupiedCount(inputs[k].masses)
    return meanCostNumbers(inputs[k].geometry, rows) + 6 * rows + 2 * sizeOf(geometry.columns)
  }
  return barycenterNumbers(problem) + sumOver(inputs.length, perInput)
}

export interface SharpCost {
  readonly plans: readonly Plan[]
  /** Of p, q and the value: ε, unless the costs differ by less. */
  readonly unit: number
  readonly meanCosts: readonly MeanCost[]
  readonly followsD: boolean
}

export function sharpCostOf(plans: readonly Plan[], followsD: boolean): SharpCost {
  const unit = Math.min(plans[0].geometry.epsilon, rangeOf({ plans }) || Infinity)
  return { plans, unit, followsD, meanCosts: plans.map(({ geometry, rows }) => meanCostOf(geometry, rows, unit)) }
}

/** Signed vectors, in multiples of the unit. */
export interface CostPotentials {
  readonly p: Fields
  readonly q: Fields
  /** ρ */
  readonly unexplained: Field
  /** What p adds to its guide: a guess for the next fit. */
  readonly correction: Fields
  /** Σ w A_ε */
  readonly value: number
  /** The root mean square error in p's equation. */
  readonly residual: number
}

/** Solves p_i + E[q | i] = E[C | i], with q_j = E[C − p | j] − ρ_j. */
export function* costPotentials(
  run: Run,
  cost: SharpCost,
  sweep: Sweep,
  tolerance: number,
  guess?: Fields,
): Steps<CostPotentials> {
  const { plans, unit, meanCosts, followsD } = cost
  const { a, b, beta, pushed, pulled } = sweep
  const weights = weightsOf(plans)
  const overRows = plans.map(({ K }, k) => ({ K, scaling: b[k], sums: pulled[k] }))
  const overColumns = plans.map(({ K }, k) => ({ K: transpose(K), scaling: a[k], sums: pushed[k] }))
  const [rowSums, columnCosts] = store(run, [
    timesEach(a, pulled),
    meanCosts.map((meanCost, k) => meanCost(overColumns[k])),
    b,
  ])
  /** Moves Σ w q_k out of each q_k and into ρ. */
  function constrained(q: Fields) {
    const unexplained = followsD ? geometricMean(q, weights) : ones(beta.size)
    return { unexplained, q: followsD ? q.map((each) => over(each, unexplained)) : q }
  }
  const columnsFor = (p: Fields) => constrained(p.map((each, k) => over(columnCosts[k], meanOf(each, overColumns[k]))))
  const system: LinearSystem = {
    imageOf(p) {
      const { q } = constrained(p.map((each, k) => meanOf(each, overColumns[k])))
      return p.map((each, k) => over(each, meanOf(q[k], overRows[k])))
    },
    productOf: (x, y) => rowSums.map((masses, k) => dot(masses, x[k], y[k])),
    weights,
  }

  // At a small ε, p is the dual potential f plus a correction of order ε.
  const guide = pulled.map((sums) => pow(sums, unit === plans[0].geometry.epsilon ? -1 : 0))
  const first = guess ? timesEach(guide, guess) : guide
  const errors = columnsFor(first).q.map((q, k) =>
    over(over(meanCosts[k](overRows[k]), first[k]), meanOf(q, overRows[k])),
  )
  const { x: p, residual } = yield* conjugateGradients(run, system, first, errors, tolerance)
  const { q, unexplained } = columnsFor(p)
  // With the true marginals for the plan's, the errors of the plan and of the fit count only as their product.
  const means = plans.map(({ masses }, k) => [meanLog(masses, p[k]), meanLog(beta, q[k])])
  const [rest, terms] = yield* read(run, [meanLog(beta, unexplained), means], [q, unexplained])
  const correction = overEach(p, guide)
  return { p, q, unexplained, correction, residual, value: rest + integrate(weights, terms.map(sum)) }
}
