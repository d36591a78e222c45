import type { Mode } from '../../../executors/executor.js'
import { checkCost, checkPayable, type Cost } from '../../../geometry/cost.js'
import { checkDebiasable } from '../../../geometry/debiasable.js'
import { geometryOf } from '../../../geometry/geometry-of.js'
import { checkFlag, checkOptions, checkList, checkPositive, checkRho } from '../../../measures/checks.js'
import { refusalOf, refuse } from '../../../measures/errors.js'
import { checkMeasure, type Measure } from '../../../measures/measure.js'
import { sameSupport, sizeOf } from '../../../measures/support.js'
import { checkExecution, EXECUTION_KEYS, tolerancesOf, type Tolerances } from '../../run/driver.js'
import { sinkhornNumbers } from '../../run/footprint.js'
import { interpretCost, type PairOptions, type RhoOption } from '../pair.js'

export interface DivergenceMatrixProgress {
  /** Transport problems so far: one for each measure with itself, and one for each pair. */
  readonly solved: number
  readonly total: number
}

/** `maxIterations` and `tolerance` are for each transport problem. */
export interface DivergenceMatrixOptions<M extends Mode = Mode> extends Omit<PairOptions<M>, 'onProgress'>, RhoOption {
  /** The measures of the columns. Default: those of the rows. */
  readonly against?: readonly Measure[]
  /** Whether the result also holds `proofs`, which `verify` checks without trusting any solver. */
  readonly proof?: boolean
  /** Called every few pairs. */
  readonly onProgress?: (progress: DivergenceMatrixProgress) => void
}

/** Plain data, so that it can be sent to a worker thread. */
export interface MatrixProblem extends Tolerances {
  /** Those of the rows, and then any `against`. */
  readonly measures: readonly Measure[]
  readonly rows: number
  /** Where the columns' measures start in the list: 0 if they are the rows' own. */
  readonly firstColumn: number
  /** Whether each entry over the diagonal also stands under it. */
  readonly isSymmetric: boolean
  /** Whether one geometry serves every pair. */
  readonly isShared: boolean
  readonly cost: Cost
  readonly epsilon: number
  readonly rho?: number
  readonly maxIterations?: number
  readonly isProved: boolean
  /** Of the largest measure. */
  readonly cells: number
  /** About the most that one pair's solve holds. */
  readonly numbers: number
}

export const MATRIX_KEYS = ['epsilon', 'rho', 'cost', 'tolerance', 'against', 'proof', ...EXECUTION_KEYS]

/** 8192², whose values and bounds take 1 GiB. */
const MAX_ENTRIES = 2 ** 26
/** A proof states its whole problem. */
const MAX_NUMBERS_IN_PROOFS = 2 ** 24

/** The name that the caller knows a measure by. */
export const nameOf = ({ rows }: Pick<MatrixProblem, 'rows'>, index: number): string =>
  index < rows ? `measures[${index}]` : `against[${index - rows}]`

/** Says in any refusal which two measures it is about. */
export function namingPair<A>(problem: Pick<MatrixProblem, 'rows'>, row: number, column: number, work: () => A): A {
  try {
    return work()
  } catch (thrown) {
    const { kind, message } = refusalOf(thrown)
    return refuse(kind, `${nameOf(problem, row)} and ${nameOf(problem, column)}: ${message}`)
  }
}

/** The measures of the rows, and then any others. */
export function checkLists(
  given: readonly Measure[],
  against: readonly Measure[] | undefined,
  ofAnyMass = false,
): Measure[] {
  const rows = checkList('measures', given).length
  const columns = against === undefined ? rows : checkList('against', against).length
  if (rows * columns > MAX_ENTRIES)
    refuse('TooLarge', `a matrix is limited to 2²⁶ entries, and this one is ${rows}×${columns}; compute it in blocks`)
  return [...given, ...(against ?? [])].map((input, k) => checkMeasure(nameOf({ rows }, k), input, ofAnyMass))
}

export function checkProofSize(entries: number, cells: number, cost: Cost | undefined): void {
  if (entries * cells * (cost && 'matrix' in cost ? cells : 8) > MAX_NUMBERS_IN_PROOFS)
    refuse('TooLarge', `${entries} proofs of ${cells} cells would hold over 2²⁴ numbers; prove single pairs instead`)
}

/** A matrix that is symmetric only to within rounding gives each order of a pair a value of its own. */
export const isExactlySymmetric = (cost: Cost): boolean =>
  !('matrix' in cost) || cost.matrix.every((row, i) => cost.matrix.every((other, j) => row[j] === other[i]))

export const checkMatrixCost = (geometry: Parameters<typeof checkDebiasable>[0]): number =>
  checkDebiasable(geometry, 'the plain transport value takes any cost')

export function checkMatrix(given: readonly Measure[], options: DivergenceMatrixOptions): MatrixProblem {
  checkOptions('divergenceMatrix', options, MATRIX_KEYS)
  const measures = checkLists(given, options.against, options.rho !== undefined)
  const [cost, epsilon] = [checkCost(options.cost), checkPositive('epsilon', options.epsilon)]
  const [rows, firstColumn] = [given.length, options.against ? given.length : 0]
  const largest = measures.reduce((best, { support }, k) => (sizeOf(support) > cellsOf(measures[best]) ? k : best), 0)
  const { support } = measures[largest]
  const cells = sizeOf(support)
  const isProved = checkFlag('proof', options.proof)
  if (isProved) checkProofSize(rows * (measures.length - firstColumn), cells, cost)
  checkExecution({ ...options, onProgress: options.onProgress as undefined })

  const rho = checkRho(options.rho, epsilon)
  const finiteCost = rho
    ? checkPayable(cost)
    : interpretCost(measures[largest], measures[largest], cost, epsilon, true).cost
  const geometry = geometryOf(support, support, finiteCost, epsilon)
  checkMatrixCost(geometry)
  let [numbers, isShared] = [sinkhornNumbers(geometry), true]
  measures.forEach((other, k) => {
    if ('matrix' in cost ? cellsOf(other) === cells : sameSupport(other.support, support)) return
    const across = namingPair({ rows }, largest, k, () => geometryOf(support, other.support, finiteCost, epsilon))
    numbers = Math.max(numbers, sinkhornNumbers(across))
    isShared = false
  })
  return {
    measures,
    rows,
    firstColumn,
    isSymmetric: firstColumn === 0 && isExactlySymmetric(cost),
    isShared,
    cost,
    epsilon,
    rho,
    ...tolerancesOf({ executor: options.executor, tolerance: options.tolerance }, 1e-9),
    maxIterations: options.maxIterations,
    isProved,
    cells,
    numbers,
  }
}

const cellsOf = ({ masses }: Measure) => masses.length
