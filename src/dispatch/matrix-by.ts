// The command and the request format fill a matrix by the name of a method.
import * as E from 'fp-ts/lib/Either.js'
import { divergenceMatrix } from '../engine/divergences/matrix/matrix.js'
import {
  checkLists,
  checkProofSize,
  nameOf,
  type DivergenceMatrixOptions,
} from '../engine/divergences/matrix/problem.js'
import type { DivergenceMatrix } from '../engine/divergences/matrix/tally.js'
import { refusalOf, type SolverError } from '../measures/errors.js'
import type { Measure } from '../measures/measure.js'
import type { Proof } from '../proof/format.js'
import { solveOn, type ExecutorName } from './executors.js'
import { divergenceBy, neededEpsilon, type DivergenceMethod } from './methods.js'

export interface MatrixSettings extends Omit<DivergenceMatrixOptions, 'epsilon' | 'executor' | 'signal'> {
  readonly epsilon?: number
  readonly method?: DivergenceMethod
  readonly executor?: ExecutorName
  readonly threads?: number
}

/** `sharp` has no bounds, and those of `exact` are its gaps. */
export type Matrix = Omit<DivergenceMatrix, 'errorBounds' | 'marginalError'> &
  Partial<Pick<DivergenceMatrix, 'errorBounds'>>

type Filled = E.Either<SolverError<Matrix>, Matrix>

/** The sharp and exact costs have no self terms to share, so each entry is solved separately. */
async function pairByPair(given: readonly Measure[], settings: MatrixSettings): Promise<Filled> {
  const { against, onProgress, executor: name = 'wasm', threads, ...options } = settings
  const [measures, rows] = [checkLists(given, against, options.rho !== undefined), { rows: given.length }]
  const firstColumn = against ? given.length : 0
  const columns = measures.length - firstColumn
  const isSymmetric = !against && !(options.cost && 'matrix' in options.cost)
  const total = isSymmetric ? (columns * (columns + 1)) / 2 : given.length * columns
  if (options.proof) checkProofSize(given.length * columns, measures[0].masses.length, options.cost)

  const [values, errorBounds] = [0, 1].map(() => given.map(() => new Float64Array(columns)))
  const proofs = given.map((): Proof[] => [])
  let [solved, iterations, tolerance, reached] = [0, 0, 0, 0]
  let [shortfall, forbiddenFrom]: [string?, number?] = []
  const assumptions = new Set<string>()
  for (let i = 0; i < given.length; i++) {
    for (let j = isSymmetric ? i : 0; j < columns; j++) {
      const pair = `${nameOf(rows, i)} and ${nameOf(rows, firstColumn + j)}`
      const outcome = await solveOn(
        name,
        (executor) => divergenceBy(measures[i], measures[firstColumn + j], { ...options, executor }),
        threads,
      )
      let result
      if (E.isRight(outcome)) result = outcome.right
      else {
        const { left } = outcome
        if (!('last' in left)) return E.left({ kind: left.kind, message: `${pair}: ${left.message}` })
        shortfall ??= `${pair}: ${left.message}`
        reached = Math.max(reached, left.reached)
        result = left.last
      }
      for (const [row, column] of isSymmetric
        ? [
            [i, j],
            [j, i],
          ]
        : [[i, j]]) {
        values[row][column] = result.value
        if ('gap' in result) errorBounds[row][column] = result.gap
        if ('proof' in result && result.proof) proofs[row][column] = result.proof
      }
      if ('forbiddenFrom' in result) forbiddenFrom = Math.min(forbiddenFrom ?? Infinity, result.forbiddenFrom as number)
      if ('assumptions' in result) for (const assumption of result.assumptions ?? []) assumptions.add(assumption)
      iterations += result.iterations
      tolerance = Math.max(tolerance, result.tolerance)
      onProgress?.({ solved: ++solved, total })
    }
  }
  const last: Matrix = {
    values,
    tolerance,
    iterations,
    forbiddenFrom,
    ...(assumptions.size > 0 && { assumptions: [...assumptions] }),
    ...(options.method === 'exact' && { errorBounds }),
    ...(options.proof && { proofs }),
  }
  return shortfall ? E.left({ kind: 'NotConverged', message: shortfall, last, reached }) : E.right(last)
}

async function fill(measures: readonly Measure[], settings: MatrixSettings): Promise<Filled> {
  const { method = 'debiased', executor: name = 'wasm', threads, ...rest } = settings
  if (method !== 'debiased') return pairByPair(measures, settings)
  const options = { ...rest, epsilon: neededEpsilon(rest.epsilon) }
  if (name !== 'wasm') return solveOn(name, (executor) => divergenceMatrix(measures, { ...options, executor }))
  // It holds a second copy of the solvers, for its workers.
  const { divergenceMatrixOnThreads } = await import('../batch/matrix.js')
  return divergenceMatrixOnThreads(measures, { ...options, threads })()
}

export const matrixBy = (measures: readonly Measure[], settings: MatrixSettings): Promise<Filled> =>
  fill(measures, settings).catch((thrown: unknown) => E.left(refusalOf(thrown)))
