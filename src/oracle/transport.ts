import type { Either } from 'fp-ts/lib/Either.js'
import { dot, ONE, relativeEntropy, total, type Big, type Row } from './big.js'
import { cooledStart, occupiedRows, solveScalings } from './newton.js'
import {
  checkSymmetric,
  costOf,
  epsilonOf,
  guarded,
  probabilitiesOf,
  stop,
  volumesOf,
  type OracleError,
  type OracleProblem,
} from './problem.js'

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

export const uniformOn = (cells: Row): Big[] => cells.map(() => ONE.div(cells.length))

function pairOf(problem: OracleProblem) {
  const cost = costOf(problem)
  if (problem.measures?.length !== 2) stop('InvalidInput', 'measures must hold two measures')
  const [alpha, beta] = [cost.length, cost[0].length].map((length, k) =>
    probabilitiesOf(`measures[${k}]`, problem.measures[k], length),
  )
  return { cost, epsilon: epsilonOf(problem), alpha, beta }
}

/** OT^⊗, OT^U or OT^L. */
export const oracleTransport = (
  problem: OracleProblem & { readonly reference?: 'product' | 'uniform' | 'lebesgue' },
): Either<OracleError, OracleTransport> =>
  guarded(() => {
    const { cost, epsilon, alpha, beta } = pairOf(problem)
    const { reference = 'product' } = problem
    if (reference === 'product') return primalValue(cost, epsilon, alpha, beta)
    if (reference === 'uniform') return primalValue(cost, epsilon, alpha, beta, uniformOn(alpha), uniformOn(beta))
    if (reference !== 'lebesgue') stop('InvalidInput', 'reference must be product, uniform or lebesgue')
    return primalValue(cost, epsilon, alpha, beta, volumesOf(problem), volumesOf(problem))
  })

/** S_ε. */
export const oracleDivergence = (problem: OracleProblem): Either<OracleError, Big> =>
  guarded(() => {
    const { cost, epsilon, alpha, beta } = pairOf(problem)
    checkSymmetric(cost)
    const between = (x: Row, y: Row) => primalValue(cost, epsilon, x, y).value
    return between(alpha, beta).minus(between(alpha, alpha).plus(between(beta, beta)).div(2))
  })
