import type { Mode } from '../../executors/executor.js'
import { checkCost, checkPayable, type Cost } from '../../geometry/cost.js'
import { obstacleBetween } from '../../geometry/feasibility.js'
import {
  allowsStaying,
  detourPrice,
  isPastPaying,
  noPlan,
  priced,
  ROUNDING_OF_MASS,
  forbiddenMovesIn,
  within,
  type PricedForbiddenMoves,
} from '../../geometry/forbidden.js'
import { geometryOf, MAX_COST_OVER_EPSILON } from '../../geometry/geometry-of.js'
import type { Geometry } from '../../geometry/geometry.js'
import { checkOptions, checkPositive, checkRho, type Vector } from '../../measures/checks.js'
import { refuse, type Refusal } from '../../measures/errors.js'
import { checkMeasure, type Measure } from '../../measures/measure.js'
import type { Logs } from '../../proof/format.js'
import { EXECUTION_KEYS, tolerancesOf, type Execution, type Tolerances } from '../run/driver.js'
import { asLogs } from '../run/proofs.js'

/** The options of every problem between two measures. */
export interface PairOptions<M extends Mode = Mode> extends Execution<M> {
  /** K = exp(−C/ε). */
  readonly epsilon: number
  /** Default ‖x − y‖². A matrix has a row for each cell of α and a column for each cell of β. */
  readonly cost?: Cost
  /** A `Right` has a plan whose marginals are within this in L1. Default 1e-9, or what rounding allows. */
  readonly tolerance?: number
}

export interface RhoOption {
  /**
   * ρ: the measures may have any mass, and a plan pays ρ KL for each marginal that strays from its measure. Mass that
   * would cost over about 2ρ to move is dropped. Default: the balanced problem.
   */
  readonly rho?: number
}

export interface Pair extends InterpretedCost, RhoOption {
  readonly tolerances: Tolerances
  readonly geometry: Geometry
  /** The marginal error that the sweeps aim at. */
  readonly goal: number
}

/** The cost between two measures, once it is decided which of its huge entries are forbidden moves. */
export interface InterpretedCost {
  /** With a finite penalty in place of each forbidden move. */
  readonly cost: Cost
  readonly forbidden?: PricedForbiddenMoves
  /** Set if a move that looks forbidden has to be paid for: the error to report if float64 cannot do that. */
  readonly refusal?: Refusal
}

/** A huge finite entry forbids its move if the move can be avoided, and is paid if not. `epsilon` is 0 for `exact`. */
export function interpretCost(
  alpha: Measure,
  beta: Measure,
  cost: Cost,
  epsilon: number,
  isDebiased = false,
): InterpretedCost {
  let refusal: Refusal | undefined
  for (const forbidden of forbiddenMovesIn(cost, epsilon)) {
    const finiteCost = priced(forbidden, detourPrice(forbidden))
    // It checks the matrix's shape.
    geometryOf(alpha.support, beta.support, finiteCost, epsilon || 1)
    const obstacle =
      isDebiased && !allowsStaying(forbidden)
        ? 'debiasing needs every cell to be allowed to stay'
        : obstacleBetween(forbidden, alpha.masses, beta.masses, ROUNDING_OF_MASS)
    if (obstacle === undefined) return { cost: finiteCost, forbidden, refusal }
    const infeasible = noPlan(forbidden, obstacle)
    if (forbidden.from / (epsilon || 1) > MAX_COST_OVER_EPSILON) refuse(infeasible.kind, infeasible.message)
    if (epsilon > 0 && isPastPaying(forbidden, epsilon)) refusal = infeasible
  }
  return { cost, refusal }
}

/** With forbidden moves the goal is always tight, since misplaced mass may be expensive to move by the allowed ones. */
export const goalFor = (tolerance: number, { forbidden }: InterpretedCost): number =>
  Math.min(tolerance, forbidden ? 1e-9 : Infinity)

export function checkPair(
  solver: string,
  alpha: Measure,
  beta: Measure,
  options: PairOptions & RhoOption,
  moreKeys: readonly string[],
  isDebiased = false,
): Pair {
  checkOptions(solver, options, ['epsilon', 'cost', 'tolerance', ...moreKeys, ...EXECUTION_KEYS])
  const isUnbalanced = options.rho !== undefined
  const rows = checkMeasure('alpha', alpha, isUnbalanced).support
  const columns = checkMeasure('beta', beta, isUnbalanced).support
  const [given, epsilon] = [checkCost(options.cost), checkPositive('epsilon', options.epsilon)]
  const rho = checkRho(options.rho, epsilon)
  const interpreted: InterpretedCost = isUnbalanced
    ? { cost: checkPayable(given) }
    : interpretCost(alpha, beta, given, epsilon, isDebiased)
  const geometry = within(interpreted.forbidden, geometryOf(rows, columns, interpreted.cost, epsilon))
  const tolerances = tolerancesOf(options, 1e-9)
  return { ...interpreted, geometry, rho, tolerances, goal: goalFor(tolerances.tolerance, interpreted) }
}

/** log a = log α + f/ε, which is all the witness that a transport value needs. */
export const scalingOf = (masses: Vector, f: Vector, epsilon: number): Logs =>
  asLogs(masses.map((mass, i) => Math.log(mass) + f[i] / epsilon))
