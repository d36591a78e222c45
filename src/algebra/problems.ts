// The data that the paper's functions take, and its checks, so that neither an algorithm nor an instance has to check it.
import type { Either } from 'fp-ts/lib/Either.js'
import {
  checkCount,
  checkKeys,
  checkList,
  checkNumbers,
  checkPositive,
  checkRows,
  isRecord,
  show,
  type Numbers,
} from '../measures/checks.js'
import { accepted, attempt, invalid, type Refusal } from '../measures/errors.js'
import { checkWeights } from '../measures/measure.js'
import { extremes, sum } from '../measures/vectors.js'
import type { Algebra, Effect } from './algebra.js'

/** A probability vector. Make one with `histogram`. */
export interface Histogram<V> {
  readonly masses: V
  readonly size: number
}

/** K = exp(−C/ε), with its ε and its shape. Make one with `gibbsKernel`. */
export interface GibbsKernel<K> {
  readonly K: K
  readonly epsilon: number
  readonly rows: number
  readonly columns: number
  readonly isSymmetric: boolean
}

/** α lies on the rows of the kernel, and β on its columns. */
export interface TransportProblem<V, K> {
  readonly kernel: GibbsKernel<K>
  readonly alpha: Histogram<V>
  readonly beta: Histogram<V>
}

export interface CellVolumes {
  /** The volume of each cell of α, and of each cell of β. */
  readonly volumes: readonly [Numbers, Numbers]
}

/** The inputs lie on the rows of the kernel, and the barycenter on its columns. */
export interface BarycenterProblem<V, K> {
  readonly kernel: GibbsKernel<K>
  readonly inputs: readonly Histogram<V>[]
  /** Non-negative, with sum 1. Default: equal. */
  readonly weights?: Numbers
}

/** α_k, w_k and the kernel between α_k and the barycenter. */
export interface WeightedInput<V, K> {
  readonly masses: V
  readonly weight: number
  readonly K: K
}

export interface StopRule {
  /** An iteration ends when each of its fixed-point equations holds to within this, in the L1 norm. */
  readonly tolerance: number
  /** Default 100,000. */
  readonly maxIterations?: number
}

/** The same room as `measure` leaves for masses that were rounded to float32 or printed with few digits. */
const MASS_SLACK = 1e-6

/** Keeps every sum of logarithms far from overflow. */
const MAX_COST_OVER_EPSILON = 1e100

function checkNonNegative(name: string, values: Numbers): void {
  const negative = Array.from(values).findIndex((value) => value < 0)
  if (negative >= 0) invalid(`${name}[${negative}] is ${values[negative]}, but must not be negative`)
}

/** The masses must be non-negative and sum to 1 within 1e-6. They are then divided by their sum, in the algebra's precision. */
export const histogram =
  <F extends Effect, V, K, R>({ vector, normalize }: Algebra<F, V, K, R>) =>
  (masses: Numbers): Either<Refusal, Histogram<V>> =>
    attempt(() => {
      checkNonNegative('masses', checkNumbers('masses', masses))
      const total = sum(masses)
      if (!(Math.abs(total - 1) <= MASS_SLACK))
        invalid(`masses sums to ${total}, but must sum to 1 (within 1e-6); normalize it first`)
      return { masses: normalize(vector(masses)), size: masses.length }
    })

/** K = exp(−C/ε), for a matrix C of finite, non-negative costs. */
export const gibbsKernel =
  <F extends Effect, V, K, R>({ kernel }: Algebra<F, V, K, R>, epsilon: number) =>
  (cost: readonly Numbers[]): Either<Refusal, GibbsKernel<K>> =>
    attempt(() => {
      checkPositive('epsilon', epsilon)
      const C = checkRows('cost', cost)
      C.forEach((row, i) => checkNonNegative(`cost[${i}]`, row))
      const [, largest] = extremes(C.map((row) => extremes(row)[1]))
      if (largest / epsilon > MAX_COST_OVER_EPSILON)
        invalid(`costs reach ${largest}, over 1e100 times epsilon (${epsilon}); raise epsilon or lower them`)
      const [rows, columns] = [C.length, C[0].length]
      const isSymmetric = rows === columns && C.every((row, i) => C.every((other, j) => row[j] === other[i]))
      return { K: kernel(C, epsilon), epsilon, rows, columns, isSymmetric }
    })

function checkKernel<K>(problem: { readonly kernel: GibbsKernel<K> }, mustBeSymmetric: boolean): GibbsKernel<K> {
  if (!isRecord(problem)) invalid(`the problem must be an object, but is ${show(problem)}`)
  const { kernel } = problem
  if (!isRecord(kernel) || !('K' in kernel)) invalid(`kernel must come from gibbsKernel, but is ${show(kernel)}`)
  if (mustBeSymmetric && !kernel.isSymmetric)
    invalid(`this function needs a symmetric cost, but the ${kernel.rows}×${kernel.columns} cost is not symmetric`)
  return kernel
}

function checkHistogram<V>(name: string, value: Histogram<V>, size: number, side: 'rows' | 'columns'): void {
  if (!isRecord(value) || !('size' in value)) invalid(`${name} must come from histogram, but is ${show(value)}`)
  if (value.size !== size)
    invalid(`${name} has ${value.size} entries, but the cost has ${size} ${side}; make them equal`)
}

export const checkTransport = <V, K>(problem: TransportProblem<V, K>, { symmetric = false } = {}) =>
  attempt(() => {
    const { rows, columns } = checkKernel(problem, symmetric)
    checkHistogram('alpha', problem.alpha, rows, 'rows')
    checkHistogram('beta', problem.beta, columns, 'columns')
    return problem
  })

export const checkSelfTransport = <V, K>(problem: Omit<TransportProblem<V, K>, 'beta'>) =>
  attempt(() => {
    const { rows } = checkKernel(problem, true)
    checkHistogram('alpha', problem.alpha, rows, 'rows')
    return problem
  })

export const checkBarycenter = <V, K>(problem: BarycenterProblem<V, K>, { symmetric = false } = {}) =>
  attempt(() => {
    const { K, rows, columns } = checkKernel(problem, symmetric)
    // A misspelt `weights` would otherwise mean equal weights.
    checkKeys('the problem', problem, ['kernel', 'inputs', 'weights'])
    const weights = checkWeights(problem.weights, checkList('inputs', problem.inputs).length)
    const inputs = Array.from(problem.inputs, (input, k): WeightedInput<V, K> => {
      checkHistogram(`inputs[${k}]`, input, rows, 'rows')
      return { masses: input.masses, weight: weights[k], K }
    })
    return { inputs, K, size: columns }
  })

export const checkVolumes = <V, K>(problem: TransportProblem<V, K> & CellVolumes) =>
  attempt(() => {
    const { alpha, beta } = accepted(checkTransport(problem))
    const { volumes } = problem
    if (checkList('volumes', volumes).length !== 2)
      invalid('volumes must be two arrays: one for alpha and one for beta')
    for (const [k, { size }] of [alpha, beta].entries()) {
      const cells = Array.from(checkNumbers(`volumes[${k}]`, volumes[k]))
      if (cells.length !== size)
        invalid(`volumes[${k}] has ${cells.length} entries for ${size} cells; give one for each`)
      cells.forEach((volume, i) => checkPositive(`volumes[${k}][${i}]`, volume))
    }
    return problem
  })

export const checkStopRule = (rule: StopRule): Either<Refusal, Required<StopRule>> =>
  attempt(() => {
    checkKeys('the stop rule', rule, ['tolerance', 'maxIterations'])
    const { tolerance, maxIterations = 100_000 } = rule
    return {
      tolerance: checkPositive('tolerance', tolerance),
      maxIterations: checkCount('maxIterations', maxIterations),
    }
  })
