import type { Either } from 'fp-ts/lib/Either.js'
import { dot, ONE, relativeEntropy, total, type Big, type Row } from './big.js'
import { cooledStart, occupiedRows, solveScalings } from './newton.js'
import {
  checkSymmetric,
  costOf,
  epsilonOf,
  guarded,
  massesOf,
  stiffnessOf,
  stop,
  volumesOf,
  type OracleError,
  type OracleProblem,
} from './problem.js'
import { sidesOf, unbalancedValue } from './unbalanced.js'

export interface OracleTransport {
  readonly value: Big
  readonly transportCost: Big
}

/** From the primal definition, ⟨C, π⟩ + ε KL(π | rows ⊗ columns), at the optimal plan. */
export function primalValue(
  fullCost: readonly Row[],
  epsilon: Big,
  masses: Row,
  beta: Row,
  rows: Row = masses,
  columns: Row = beta,
): OracleTransport {
  const { cost, kernel, alpha } = occupiedRows(fullCost, masses, epsilon)
  const plan = solveScalings(kernel, alpha, beta, cooledStart(cost, alpha, beta, epsilon)).shares.map((row) =>
    row.map((share, j) => share.times(beta[j])),
  )
  const references = rows.filter((_, i) => !masses[i].isZero())
  const transportCost = total(plan.map((row, i) => dot(row, cost[i])))
  const entropy = total(plan.map((row, i) => relativeEntropy(row, (j) => references[i].times(columns[j]))))
  return { value: transportCost.plus(epsilon.times(entropy)), transportCost }
}

/** OT^⊗, or with r = ρ/ε the unbalanced value. */
export function productValue(
  cost: readonly Row[],
  epsilon: Big,
  r: Big | undefined,
  alpha: Row,
  beta: Row,
): OracleTransport {
  if (!r) return primalValue(cost, epsilon, alpha, beta)
  const { value, transportCost } = unbalancedValue(sidesOf(cost, epsilon, r, alpha, beta))
  return { value: value.times(epsilon), transportCost: transportCost.times(epsilon) }
}

/** The last term of S_ε: (ε/2)(m_α − m_β)². */
export const priceOfMasses = (epsilon: Big, alpha: Row, beta: Row): Big =>
  total(alpha).minus(total(beta)).pow(2).times(epsilon).div(2)

export const uniformOn = (cells: Row): Big[] => cells.map(() => ONE.div(cells.length))

function pairOf(problem: OracleProblem) {
  const cost = costOf(problem)
  if (problem.measures?.length !== 2) stop('InvalidInput', 'measures must hold two measures')
  const [alpha, beta] = [cost.length, cost[0].length].map((length, k) =>
    massesOf(problem, `measures[${k}]`, problem.measures[k], length),
  )
  return { cost, epsilon: epsilonOf(problem), r: stiffnessOf(problem), alpha, beta }
}

/** OT^⊗, OT^U or OT^L. */
export const oracleTransport = (
  problem: OracleProblem & { readonly reference?: 'product' | 'uniform' | 'lebesgue' },
): Either<OracleError, OracleTransport> =>
  guarded(() => {
    const { cost, epsilon, r, alpha, beta } = pairOf(problem)
    const { reference = 'product' } = problem
    if (reference === 'product') return productValue(cost, epsilon, r, alpha, beta)
    if (r) stop('InvalidInput', 'rho is for the product reference')
    if (reference === 'uniform') return primalValue(cost, epsilon, alpha, beta, uniformOn(alpha), uniformOn(beta))
    if (reference !== 'lebesgue') stop('InvalidInput', 'reference must be product, uniform or lebesgue')
    return primalValue(cost, epsilon, alpha, beta, volumesOf(problem), volumesOf(problem))
  })

/** S_ε. */
export const oracleDivergence = (problem: OracleProblem): Either<OracleError, Big> =>
  guarded(() => {
    const { cost, epsilon, r, alpha, beta } = pairOf(problem)
    checkSymmetric(cost)
    const between = (x: Row, y: Row) => productValue(cost, epsilon, r, x, y).value
    const own = between(alpha, alpha).plus(between(beta, beta)).div(2)
    return between(alpha, beta)
      .minus(own)
      .plus(priceOfMasses(epsilon, alpha, beta))
  })
