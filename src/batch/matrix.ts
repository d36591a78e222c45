import * as E from 'fp-ts/lib/Either.js'
import { completed } from '../engine/divergences/matrix/matrix.js'
import { checkMatrix, MATRIX_KEYS, type DivergenceMatrixOptions } from '../engine/divergences/matrix/problem.js'
import { Tally, type DivergenceMatrix } from '../engine/divergences/matrix/tally.js'
import type { Share, Term } from '../engine/divergences/matrix/terms.js'
import { nonBlocking } from '../executors/non-blocking.js'
import { usableCores } from '../executors/wasm/threads.js'
import { wasm, wasmWithThreads } from '../executors/wasm/wasm.js'
import { checkOptions } from '../measures/checks.js'
import { accepted, refusalOf } from '../measures/errors.js'
import type { Inferred, WithProof } from '../measures/inference.js'
import type { Measure } from '../measures/measure.js'
import type { Outcome } from '../engine/run/driver.js'
import { shareOut } from './pool.js'
import { WORKER_SOURCE } from './worker-source.js'

/** The executor is `wasm`. */
export interface DivergenceMatrixOnThreadsOptions extends Omit<DivergenceMatrixOptions, 'executor'> {
  /** At most so many. Default: one for each core. */
  readonly threads?: number
}

/** A matrix that is done by then needs no workers, which take as long to start. */
const ALONE_MILLISECONDS = 100
/** 2 GiB in all the workers. Pairs too large for that take turns, each on every core. */
const MOST_NUMBERS = 2 ** 28

async function solve(measures: readonly Measure[], given: DivergenceMatrixOnThreadsOptions) {
  checkOptions('divergenceMatrixOnThreads', given, [...MATRIX_KEYS.filter((key) => key !== 'executor'), 'threads'])
  const { threads, ...options } = given
  const { signal } = options
  const execution = { executor: nonBlocking(threads === undefined ? wasm : accepted(wasmWithThreads(threads))), signal }
  const tally = new Tally(checkMatrix(measures, options), options.onProgress)
  const { problem } = tally
  const workers = Math.min(threads ?? usableCores(), Math.floor(MOST_NUMBERS / problem.numbers))
  if (WORKER_SOURCE && workers > 1) {
    const until = performance.now() + ALONE_MILLISECONDS
    const isEnough = () => performance.now() > until && tally.left >= 2 * workers
    const first = await completed(execution, () => tally, isEnough)()
    if (E.isRight(first) || first.left.kind !== 'Cancelled') return first
    await shareOut<Share, Term[]>(
      { source: WORKER_SOURCE, workerData: { problem }, threads: workers },
      [tally.selfShares(), tally.pairShares()],
      (terms, share) => tally.record(share, terms),
      () => signal?.aborted === true,
    )
  }
  // What no worker did, as where none can start, is done here. The numbers are the same.
  return completed(execution, () => tally)()
}

/** `divergenceMatrix`, with the pairs spread over worker threads. The result is the same to the last bit. */
export const divergenceMatrixOnThreads = <O = DivergenceMatrixOnThreadsOptions>(
  measures: readonly Measure[],
  options: DivergenceMatrixOnThreadsOptions & Inferred<O>,
) =>
  (() => solve(measures, options).catch((thrown: unknown) => E.left(refusalOf(thrown)))) as Outcome<
    'async',
    WithProof<DivergenceMatrix, O, 'proofs'>
  >
