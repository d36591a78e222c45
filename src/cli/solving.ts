import * as E from 'fp-ts/lib/Either.js'
import { solveOn } from '../crosscheck/executors.js'
import type { Mode } from '../executors/executor.js'
import { refuse } from '../measures/errors.js'
import type { Execution, Outcome } from '../solvers/run/driver.js'
import type { SolveFlags } from './flags.js'
import { progressBar } from './progress/bar.js'
import { complain, type Terminal } from './terminal.js'

export interface Judged<A> {
  readonly result: A
  readonly converged: boolean
}

/** A solve that falls short is reported, and still gives its last iterate. */
export function judged<A>(terminal: Terminal, label: string, outcome: Outcome<'sync', A>): Judged<A> {
  if (E.isRight(outcome)) return { result: outcome.right, converged: true }
  if (!('last' in outcome.left)) refuse(outcome.left.kind, outcome.left.message)
  complain(terminal, `${label}: ${outcome.left.message}`)
  return { result: outcome.left.last, converged: false }
}

/** Runs a solver under a progress bar: its own, or its part of a longer one. */
export async function solveWithProgress<A>(
  terminal: Terminal,
  label: string,
  { executor: name, maxIterations, threads }: SolveFlags,
  solve: (execution: Execution) => Outcome<Mode, A>,
  onProgress = progressBar(terminal, label)(),
): Promise<Judged<A> & { readonly seconds: number }> {
  const start = performance.now()
  const outcome = await solveOn(name, (executor) => solve({ executor, maxIterations, onProgress }), threads)
  return { ...judged(terminal, label, outcome), seconds: (performance.now() - start) / 1000 }
}
