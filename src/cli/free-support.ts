// `barycenter --points`: clouds in, a cloud out.
import { openOutput } from '../io/arrays.js'
import { cannotCombine, invalid } from '../measures/errors.js'
import { namedNormalize } from '../measures/measure.js'
import { pointOf } from '../measures/positions.js'
import { showBound } from '../measures/rounding.js'
import { freeSupportBarycenter } from '../engine/free-support/free-support.js'
import type { ProblemFlags } from './flags.js'
import { warnIfLong } from './progress/forecast.js'
import { readClouds } from './reading/clouds.js'
import { report } from './report.js'
import { costAndEpsilon, describeEpsilon, longestSpan, problemOf } from './settings.js'
import { solveWithProgress } from './solving.js'
import type { ExitCode, Terminal } from './terminal.js'

export interface FreeSupportFlags extends ProblemFlags<string> {
  readonly algorithm?: 'accelerated' | 'paper'
  readonly out?: string
  readonly frames?: number
  readonly maxPoints?: number
}

/** Of the mean mass. All the points under it together hold less than this, which no tolerance here can see. */
const NEGLIGIBLE = 1e-6

function checkFlags({ method, damping, power = 2, stack, frames, algorithm, rho, periods }: FreeSupportFlags): void {
  const unsupported = [
    method !== 'debiased' && `--method ${method}`,
    damping && '--damping',
    rho && '--rho',
    periods && '--periods',
    power !== 2 && `--power ${power}`,
    stack && '--stack',
    frames && '--frames',
    algorithm === 'paper' && '--algorithm',
  ].find(Boolean)
  if (unsupported) cannotCombine(unsupported, '--points')
}

export async function runFreeSupport(terminal: Terminal, paths: string[], flags: FreeSupportFlags): Promise<ExitCode> {
  checkFlags(flags)
  const { measures: clouds, names, files } = await readClouds(terminal, paths, flags)
  const { weights, tolerance } = problemOf(clouds, flags)
  // How far apart the clouds lie has no bearing on the barycenter's shape.
  const widest = clouds.reduce((best, next) => (longestSpan([next]) > longestSpan([best]) ? next : best))
  const { cost, epsilon } = costAndEpsilon([widest], flags)
  const output = flags.out === undefined ? undefined : openOutput(flags.out, { shape: [1, names.length] }, files)
  if (output?.kind === 'image') invalid(`${flags.out}: a cloud is no picture; write a .csv, .tsv, .txt or .npy file`)
  warnIfLong(terminal, { measures: clouds, cost, method: 'free', executor: flags.executor })
  const { result, converged, seconds } = await solveWithProgress(terminal, 'barycenter', flags, (execution) =>
    freeSupportBarycenter(clouds, { epsilon, weights, tolerance, maxPoints: flags.maxPoints, ...execution }),
  )
  const { measure, searchedGap, iterations } = result
  const { support } = measure
  const kept = [...measure.masses.keys()].filter((i) => measure.masses[i] * measure.masses.length >= NEGLIGIBLE)
  const [points, masses] = [
    kept.map((i) => pointOf(support, i)),
    namedNormalize(
      'mass',
      kept.map((i) => measure.masses[i]),
    ),
  ]
  const table = {
    shape: [points.length, support.dimension + 1],
    values: Float64Array.from(points.flatMap((point, i) => [...point, masses[i]])),
    names,
  }
  await output?.write(table)
  const settings = { method: 'debiased', epsilon, tolerance: result.tolerance, weights }
  const found = output ? { out: flags.out } : { names: names.slice(0, -1), points, masses: Array.from(masses) }
  return report(terminal, flags, {
    converged,
    table,
    summary:
      `debiased barycenter of ${clouds.length} clouds on ${points.length} points of its own, ${describeEpsilon(epsilon, flags)}\n` +
      `objective within ${showBound(searchedGap)} of the least on the points searched, after ${iterations} sweeps in ${seconds.toFixed(2)} s`,
    json: () => ({ ...settings, converged, searchedGap, iterations, seconds, ...found }),
  })
}
