import type { PairOptions, RhoOption } from '../engine/divergences/pair.js'
import { transport } from '../engine/divergences/transport.js'
import { openOutput } from '../io/arrays.js'
import type { Measure } from '../measures/measure.js'
import { checkCells } from '../measures/support.js'
import type { Move } from '../engine/exact/witness.js'
import type { SolveFlags } from './flags.js'
import { solveWithProgress } from './solving.js'
import { onOneLine, type Terminal } from './terminal.js'

type Settings = Pick<PairOptions, 'cost' | 'tolerance'> & RhoOption & { readonly epsilon?: number }

/**
 * Checks now that a plan can be written, and gives the function that writes it. An exact plan is in its `moves`, and an
 * entropic one is solved for.
 */
export function openPlan(
  terminal: Terminal,
  flags: SolveFlags & { readonly plan?: string },
  files: readonly string[],
  alpha: Measure,
  beta: Measure,
) {
  const { plan: path } = flags
  if (path === undefined) return undefined
  const [rows, columns] = [alpha.masses.length, beta.masses.length]
  checkCells('the plan', rows * columns)
  const output = openOutput(path, { shape: [rows, columns] }, files)
  return async ({ epsilon, ...settings }: Settings, moves: readonly Move[]): Promise<void> => {
    const values = new Float64Array(rows * columns)
    if (epsilon === undefined) {
      for (const [row, column, mass] of moves) values[row * columns + column] += mass
    } else {
      const { result } = await solveWithProgress(terminal, 'plan', flags, (execution) =>
        transport(alpha, beta, { ...settings, epsilon, plan: true, ...execution }),
      )
      result.plan?.forEach((row, i) => values.set(row, i * columns))
    }
    await output.write({ shape: [rows, columns], values })
    terminal.stderr.write(`wrote the plan to ${onOneLine(path)}\n`)
  }
}
