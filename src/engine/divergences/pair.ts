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
import { checkKeys, checkPositive, checkRho, type Vector } from '../../measures/checks.js'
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

export interface Pair extends Crossing, RhoOption {
  readonly tolerances: Tolerances
  readonly geometry: Geometry
  /** What the sweeps aim at. With forbidden moves it is always tight, since misplaced mass may have a long way to go. */
  readonly goal: number
}

/** How the cost between two measures is read. */
export interface Crossing {
  /** With forbidden moves at their price. */
  readonly cost: Cost
  readonly forbidden?: PricedForbiddenMoves
  /** Set if a move that looks forbidden has to be paid for: the answer if float64 cannot do that. */
  readonly refusal?: Refusal
}

/** A huge finite entry forbids its move if the move can be avoided, and is paid if not. `epsilon` is 0 for `exact`. */
export function crossingOf(alpha: Measure, beta: Measure, cost: Cost, epsilon: number, isDebiased = false): Crossing {
  let refusal: Refusal | undefined
  for (const forbidden of forbiddenMovesIn(cost, epsilon)) {
    const passable = priced(forbidden, detourPrice(forbidden))
    // It checks the matrix's shape.
    geometryOf(alpha.support, beta.support, passable, epsilon || 1)
    const obstacle =
      isDebiased && !allowsStaying(forbidden)
        ? 'debiasing needs every cell to be allowed to stay'
        : obstacleBetween(forbidden, alpha.masses, beta.masses, ROUNDING_OF_MASS)
    if (obstacle === undefined) return { cost: passable, forbidden, refusal }
    const blame = noPlan(forbidden, obstacle)
    if (forbidden.from / (epsilon || 1) > MAX_COST_OVER_EPSILON) refuse(blame.kind, blame.message)
    if (epsilon > 0 && isPastPaying(forbidden, epsilon)) refusal = blame
  }
  return { cost, refusal }
}

export function checkPair(
  alpha: Measure,
  beta: Measure,
  options: PairOptions & RhoOption,
  moreKeys: readonly string[],
  isDebiased = false,
): Pair {
  checkKeys('options', options, ['epsilon', 'cost', 'tolerance', ...moreKeys, ...EXECUTION_KEYS])
  const isSoft = options.rho !== undefined
  const [rows, columns] = [checkMeasure('alpha', alpha, isSoft).support, checkMeasure('beta', beta, isSoft).support]
  const [given, epsilon] = [checkCost(options.cost), checkPositive('epsilon', options.epsilon)]
  const rho = checkRho(options.rho, epsilon)
  const crossing: Crossing = isSoft
    ? { cost: checkPayable(given) }
    : crossingOf(alpha, beta, given, epsilon, isDebiased)
  const geometry = within(crossing.forbidden, geometryOf(rows, columns, crossing.cost, epsilon))
  const tolerances = tolerancesOf(options, 1e-9)
  return {
    ...crossing,
    geometry,
    rho,
    tolerances,
    goal: Math.min(tolerances.tolerance, crossing.forbidden ? 1e-9 : Infinity),
  }
}

/** log a = log α + f/ε, which is all the witness that a transport value needs. */
export const scalingOf = (masses: Vector, f: Vector, epsilon: number): Logs =>
  asLogs(masses.map((mass, i) => Math.log(mass) + f[i] / epsilon))
