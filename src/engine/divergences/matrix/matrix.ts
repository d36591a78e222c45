import * as E from 'fp-ts/lib/Either.js'
import type { Mode } from '../../../executors/executor.js'
import { isRecord } from '../../../measures/checks.js'
import type { Inferred, WithProof } from '../../../measures/inference.js'
import type { Measure } from '../../../measures/measure.js'
import { drive, type Execution, type Outcome } from '../../run/driver.js'
import { checkMatrix, type DivergenceMatrixOptions } from './problem.js'
import { Tally, type DivergenceMatrix } from './tally.js'
import { sharesJob } from './terms.js'

/** Solves on this thread whatever a tally still lacks, or less if that `isEnough`. */
export function completed<M extends Mode>(
  { executor, signal }: Pick<Execution<M>, 'executor' | 'signal'>,
  prepare: () => Tally,
  isEnough = () => false,
): Outcome<M, DivergenceMatrix> {
  const outcome: Outcome<Mode, Outcome<'sync', DivergenceMatrix>> = drive<Mode, Outcome<'sync', DivergenceMatrix>>(
    { executor },
    () => {
      const tally = prepare()
      return sharesJob(tally.problem, signal, function* (solve) {
        for (const shares of [tally.selfShares(), tally.pairShares()]) {
          for (const share of shares) {
            if (signal?.aborted || isEnough()) break
            tally.record(share, yield* solve(share))
          }
        }
        return tally.outcome(signal?.aborted === true)
      })
    },
  )
  const flat = (nested: Outcome<'sync', Outcome<'sync', DivergenceMatrix>>) =>
    E.isRight(nested) ? nested.right : nested
  return (typeof outcome === 'function' ? () => outcome().then(flat) : flat(outcome)) as Outcome<M, DivergenceMatrix>
}

/** S_ε between all pairs of a list, or between two lists. Each measure's self term is solved once. */
export const divergenceMatrix = <M extends Mode = 'sync', O = DivergenceMatrixOptions>(
  measures: readonly Measure[],
  options: DivergenceMatrixOptions<M> & Inferred<O>,
): Outcome<M, WithProof<DivergenceMatrix, O, 'proofs'>> =>
  completed<M>(
    isRecord(options) ? options : {},
    () => new Tally(checkMatrix(measures, options), options.onProgress),
  ) as Outcome<M, WithProof<DivergenceMatrix, O, 'proofs'>>
