import type { Mode } from '../executors/executor.js'
import { checkCost, type Cost } from '../geometry/cost.js'
import { geometryOf, type Geometry } from '../geometry/geometry.js'
import { checkKeys, checkPositive } from '../measures/checks.js'
import { checkMeasure, type Measure } from '../measures/measure.js'
import { EXECUTION_KEYS, toleranceOf, type Execution } from '../solvers/driver.js'

/** The options of every problem between two measures. */
export interface PairOptions<M extends Mode = Mode> extends Execution<M> {
  /** K = exp(−C/ε). */
  readonly epsilon: number
  /** Default ‖x − y‖². A matrix has a row for each cell of α and a column for each cell of β. */
  readonly cost?: Cost
  /** A `Right` has a plan whose marginals are within this in L1. Default 1e-9. */
  readonly tolerance?: number
}

export interface Pair {
  readonly cost: Cost
  readonly geometry: Geometry
  readonly tolerance: number
}

export function checkPair(alpha: Measure, beta: Measure, options: PairOptions, moreKeys: readonly string[]): Pair {
  checkKeys('options', options, ['epsilon', 'cost', 'tolerance', ...moreKeys, ...EXECUTION_KEYS])
  const [rows, columns] = [checkMeasure('alpha', alpha).support, checkMeasure('beta', beta).support]
  const cost = checkCost(options.cost)
  return {
    cost,
    geometry: geometryOf(rows, columns, cost, checkPositive('epsilon', options.epsilon)),
    tolerance: toleranceOf(options, options.tolerance, 1e-9),
  }
}
