import fc from 'fast-check'
import * as TE from 'fp-ts/lib/TaskEither.js'
import { algebraLaws } from '../../src/algebra/laws.js'
import { onExecutor } from '../../src/paper/index.js'
import { valueOf } from './problems.js'

/** The names of the laws that an instance breaks. */
export async function brokenLaws(algebra, tolerance, numRuns = 25) {
  const broken = []
  for (const [name, law] of Object.entries(algebraLaws(algebra, tolerance)))
    if ((await fc.check(law, { seed: 2020, numRuns, endOnFailure: true })).failed) broken.push(name)
  return broken
}

/** Runs an asynchronous function as the program of `onExecutor`. */
export const withAlgebra = (executor, body) =>
  valueOf(onExecutor(executor)((algebra) => TE.fromTask(() => body(algebra))))
