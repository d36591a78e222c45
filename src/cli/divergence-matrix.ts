// `divergence` for more than one pair.
import * as E from 'fp-ts/lib/Either.js'
import { matrixBy } from '../dispatch/matrix-by.js'
import type { DivergenceMethod } from '../dispatch/methods.js'
import { asRows, boundsOf, checkTextSize, greatestOf } from '../crosscheck/pairwise.js'
import type { DivergenceMatrixProgress } from '../engine/divergences/matrix/problem.js'
import type { Cost } from '../geometry/cost.js'
import { openOutput } from '../io/arrays.js'
import { invalid } from '../measures/errors.js'
import type { SolveFlags } from './flags.js'
import { countingBar } from './progress/bar.js'
import { warnIfLong } from './progress/forecast.js'
import type { Lists } from './reading/lists.js'
import { report } from './report.js'
import { describeBound, describeEpsilon } from './settings.js'
import { judged } from './solving.js'
import type { ExitCode, Terminal } from './terminal.js'

export interface MatrixFlags extends SolveFlags {
  readonly method: DivergenceMethod
  readonly out?: string
}

/** A pair of a matrix takes about this share of the time of a divergence on its own. */
const SHARE_OF_A_SOLVE = 0.2

function progressOn(terminal: Terminal): (progress: DivergenceMatrixProgress) => void {
  let [tick, shown]: [(() => void) | undefined, number] = [undefined, 0]
  return ({ solved, total }) => {
    tick ??= countingBar(terminal, 'transport problems', total)
    for (; shown < solved; shown++) tick()
  }
}

/** The library knows the measures by their places in its lists. */
const withTitles = (message: string, { titles, rows }: Lists) =>
  message.replace(/\b(measures|against)\[(\d+)\]/g, (_, list, k) => titles[(list === 'against' ? rows : 0) + Number(k)])

/** `what` names one entry, for the summary. */
export async function writeMatrix(
  terminal: Terminal,
  lists: Lists,
  settings: { readonly cost: Cost; readonly epsilon?: number; readonly rho?: number },
  flags: MatrixFlags,
  what: string,
): Promise<ExitCode> {
  const { measures: all, titles, rows, files } = lists
  const { method, tolerance, maxIterations, executor, threads, out } = flags
  const [measures, against] = [all.slice(0, rows), rows < all.length ? all.slice(rows) : undefined]
  const [labels, names] = [titles.slice(0, rows), against ? titles.slice(rows) : titles]
  const shape = [rows, names.length]
  const output = out === undefined ? undefined : openOutput(out, { shape }, files)
  if (output?.kind === 'image') invalid(`${out}: a picture would lose the matrix's scale; write a .csv or .npy file`)
  if (output?.kind !== 'array' || flags.json) checkTextSize(rows, names.length, 'write a .npy file, without --json')
  const pairs = (rows * names.length) / (against ? 1 : 2)
  const times = pairs * (method === 'debiased' ? SHARE_OF_A_SOLVE : 1)
  warnIfLong(terminal, { measures: [all[0], all[all.length - 1]], ...settings, method, executor, times })

  const began = performance.now()
  const execution = { maxIterations, executor, threads, onProgress: progressOn(terminal) }
  const outcome = await matrixBy(measures, { ...settings, against, method, tolerance, ...execution })
  const seconds = (performance.now() - began) / 1000
  const titled = E.isRight(outcome)
    ? outcome
    : E.left({ ...outcome.left, message: withTitles(outcome.left.message, lists) })
  const { result, converged } = judged(terminal, 'divergence', titled, tolerance)
  const table = { shape, values: new Float64Array(rows * names.length), labels, names }
  result.values.forEach((row, i) => table.values.set(row, i * names.length))
  await output?.write(table)

  const proved = result.errorBounds ? `, each ${describeBound(greatestOf(result.errorBounds), result)}` : ''
  const { epsilon } = settings
  return report(terminal, flags, {
    converged,
    table,
    summary:
      `the ${what} of ${shape.join('×')} pairs${proved}, ` +
      `${epsilon ? 'at' : 'with'} ${describeEpsilon(epsilon, flags)}, after ${seconds.toFixed(2)} s`,
    json: () => ({
      rows: labels,
      columns: names,
      values: asRows(result.values),
      ...boundsOf(result),
      assumptions: result.assumptions,
      method,
      epsilon,
      rho: settings.rho,
      tolerance: result.tolerance,
      converged,
      iterations: result.iterations,
      seconds,
      out,
    }),
  })
}
