import * as E from 'fp-ts/lib/Either.js'
import { solveOn } from '../dispatch/executors.js'
import type { Mode } from '../executors/executor.js'
import { refuse } from '../measures/errors.js'
import type { Execution, Outcome } from '../engine/run/driver.js'
import type { Provable } from '../engine/run/proofs.js'
import type { SolveFlags } from './flags.js'
import { progressBar } from './progress/bar.js'
import { complain, type Terminal } from './terminal.js'

export interface Judged<A> {
  readonly result: A
  readonly converged: boolean
}

/** A barycenter that is proved only to a greater tolerance may be visibly wrong. */
const LOOSEST_USEFUL_TOLERANCE = 1e-2

/** What a result leaves unproved, although it counts as converged. `asked` is the tolerance that the user gave. */
function warningsAbout(result: unknown, converged: boolean, asked?: number): string[] {
  const { assumptions = [], tolerance = 0 } = Object(result) as Pick<Provable, 'assumptions'> & { tolerance?: number }
  const warnings = assumptions.map((assumption) => `the bounds are conditional: ${assumption}`)
  if (converged && asked === undefined && tolerance > LOOSEST_USEFUL_TOLERANCE)
    warnings.push(
      `little has been proved: round-off relaxed the default tolerance to ${tolerance}. ` +
        'Raise --epsilon, or ask for a --tolerance, which takes longer and may prove more',
    )
  return warnings
}

/** A solve that falls short is reported, and still gives its last iterate. */
export function judged<A>(terminal: Terminal, label: string, outcome: Outcome<'sync', A>, asked?: number): Judged<A> {
  const converged = E.isRight(outcome)
  let result: A
  if (converged) result = outcome.right
  else if ('last' in outcome.left) {
    complain(terminal, `${label}: ${outcome.left.message}`)
    result = outcome.left.last
  } else refuse(outcome.left.kind, outcome.left.message)
  for (const warning of warningsAbout(result, converged, asked)) complain(terminal, `${label}: warning: ${warning}`)
  return { result, converged }
}

/** Runs a solver under a progress bar: its own, or its part of a longer one. */
export async function solveWithProgress<A>(
  terminal: Terminal,
  label: string,
  { executor: name, maxIterations, threads, tolerance }: SolveFlags,
  solve: (execution: Execution) => Outcome<Mode, A>,
  onProgress = progressBar(terminal, label)(),
): Promise<Judged<A> & { readonly seconds: number }> {
  const start = performance.now()
  const outcome = await solveOn(name, (executor) => solve({ executor, maxIterations, onProgress }), threads)
  return { ...judged(terminal, label, outcome, tolerance), seconds: (performance.now() - start) / 1000 }
}
