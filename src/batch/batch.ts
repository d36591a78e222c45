import * as E from 'fp-ts/lib/Either.js'
import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import { nonBlocking } from '../executors/non-blocking.js'
import { usableCores } from '../executors/wasm/threads.js'
import { wasmWithThreads } from '../executors/wasm/wasm.js'
import { checkCount, checkOptions, checkList, show } from '../measures/checks.js'
import { accepted, invalid, refusalOf, type SolverError } from '../measures/errors.js'
import { checkMeasure, type Measure } from '../measures/measure.js'
import {
  coordinates,
  coordinatesJob,
  type Coordinates,
  type CoordinatesOptions,
} from '../engine/coordinates/coordinates.js'
import { checkExecution, type Outcome } from '../engine/run/driver.js'
import { shareOut } from './pool.js'
import { WORKER_SOURCE } from './worker-source.js'

type Fitted = Outcome<'sync', Coordinates>

/** `maxIterations` is for each target. The executor is `wasm`. */
export interface BatchOptions extends Omit<CoordinatesOptions, 'executor' | 'onProgress'> {
  /** Default: one for each core. */
  readonly threads?: number
  /** Called as each target is finished, which is in no fixed order. */
  readonly onResult?: (result: Fitted, index: number) => void
}

const KEYS = [
  'epsilon',
  'method',
  'cost',
  'sweeps',
  'start',
  'tolerance',
  'maxIterations',
  'signal',
  'threads',
  'onResult',
]

async function fitEach(targets: readonly Measure[], atoms: readonly Measure[], given: BatchOptions) {
  checkOptions('coordinatesOfEach', given, KEYS)
  const { threads = usableCores(), onResult, signal, ...options } = given
  if (onResult !== undefined && typeof onResult !== 'function')
    invalid(`onResult must be a function, but is ${show(onResult)}`)
  checkExecution({ ...options, signal })
  checkList('targets', targets)
  targets.forEach((target, i) => coordinatesJob(checkMeasure(`targets[${i}]`, target), atoms, options))

  const results: Fitted[] = []
  function finish(result: Fitted, index: number): void {
    results[index] = result
    onResult?.(result, index)
  }
  const workers = Math.min(checkCount('threads', threads), targets.length)
  if (WORKER_SOURCE && workers > 1) {
    await shareOut<[number, Measure], Fitted>(
      { source: WORKER_SOURCE, workerData: { atoms, options }, threads: workers },
      [targets.entries()],
      (result, [index]) => finish(result, index),
      () => signal?.aborted === true,
    )
  }

  // What no worker did, as where none can start, is done here. The numbers are the same.
  const executor = nonBlocking(accepted(wasmWithThreads(threads)))
  for (const [index, target] of targets.entries()) {
    if (results[index]) continue
    const result = signal?.aborted ? undefined : await coordinates(target, atoms, { ...options, signal, executor })()
    if (!result || (E.isLeft(result) && result.left.kind === 'Cancelled')) {
      const message = `cancelled: the first ${index} of ${targets.length} targets are done`
      return E.left({ kind: 'Cancelled', message, last: results.slice(0, index), reached: Infinity } as const)
    }
    finish(result, index)
  }
  return E.right(results)
}

/** `coordinates` for many targets, side by side on worker threads. Each target has an `Either` of its own. */
export const coordinatesOfEach =
  (
    targets: readonly Measure[],
    atoms: readonly Measure[],
    options: BatchOptions,
  ): TaskEither<SolverError<readonly Fitted[]>, readonly Fitted[]> =>
  () =>
    fitEach(targets, atoms, options).catch((thrown: unknown) => E.left(refusalOf(thrown)))
