import type { Command } from 'commander'
import { resultsOfMap } from '../crosscheck/map.js'
import { barycentricMap } from '../engine/divergences/barycentric-map.js'
import { MAP_METHODS, type MapMethod } from '../engine/divergences/pair-in-space.js'
import { coordinatesOf } from '../engine/divergences/plan-means.js'
import { openOutput } from '../io/arrays.js'
import { invalid } from '../measures/errors.js'
import type { Measure } from '../measures/measure.js'
import { dimensionOf, type Positioned } from '../measures/positions.js'
import { showBound } from '../measures/rounding.js'
import { checkCells, sizeOf } from '../measures/support.js'
import { tabulate } from '../measures/vectors.js'
import {
  methodOption,
  withCloudFlags,
  withInputFlags,
  withProofFlag,
  withSolveFlags,
  type InputFlags,
  type SolveFlags,
} from './flags.js'
import { warnIfLong } from './progress/forecast.js'
import { openProof, type ProofFlags } from './proof-files.js'
import { readClouds } from './reading/clouds.js'
import { checkNoCloudFlags, Reader } from './reading/inputs.js'
import { report } from './report.js'
import { costAndEpsilon, describeEpsilon } from './settings.js'
import { solveWithProgress } from './solving.js'
import type { ExitCode, Terminal } from './terminal.js'

interface Flags extends SolveFlags, InputFlags, ProofFlags {
  readonly method: MapMethod
  readonly at?: string
}

const EXAMPLES = `
Examples:
  debiased-sinkhorn map source.csv target.csv --points --out moved.csv
  debiased-sinkhorn map source.csv target.csv --points --at new.csv --method plain
  debiased-sinkhorn map a.png b.png --out map.csv`

interface Scene {
  readonly measures: readonly Measure<Positioned>[]
  readonly at?: Positioned
  /** Of the axes. */
  readonly names: readonly string[]
  readonly files: readonly string[]
}

async function cloudsIn(terminal: Terminal, paths: readonly string[], flags: Flags): Promise<Scene> {
  // Read together, so that the columns of all are matched by name.
  const { measures, names, files } = await readClouds(terminal, [...paths, ...(flags.at ? [flags.at] : [])], flags)
  const scene = { measures, names: names.slice(0, -1), files }
  return flags.at ? { ...scene, measures: measures.slice(0, -1), at: measures[measures.length - 1].support } : scene
}

async function gridsIn(terminal: Terminal, paths: readonly string[], flags: Flags): Promise<Scene> {
  checkNoCloudFlags(flags)
  if (flags.extents?.some(([first, last]) => first > last))
    invalid('map needs --extents that rise, as in 0:1; turn the files round instead')
  const reader = new Reader(terminal, flags)
  const { measures, support, files } = await reader.finish(await reader.read(paths), undefined, true)
  const names = support.axes.map((_, axis) => `x${axis + 1}`)
  if (!flags.at) return { measures, names, files }
  const points = await readClouds(terminal, [flags.at], { points: true, comma: flags.comma })
  if (points.measures.length > 1) invalid(`--at takes one table, but ${flags.at} holds ${points.measures.length}`)
  return { measures, at: points.measures[0].support, names, files: [...files, ...points.files] }
}

async function run(terminal: Terminal, paths: string[], flags: Flags): Promise<ExitCode> {
  if (flags.cost !== undefined)
    invalid('a map needs distances; leave --cost out, or take the plan from divergence --plan')
  const { measures, at, names: axes, files } = await (flags.points ? cloudsIn : gridsIn)(terminal, paths, flags)
  if (measures.length !== 2)
    invalid(`a map goes from one measure to another, but the files hold ${measures.length}; give two`)
  const [[alpha, beta], { method, tolerance, power = 2, executor }] = [measures, flags]
  const { cost, epsilon } = costAndEpsilon(measures, flags)
  const from = at ?? alpha.support
  const [count, dimension] = [sizeOf(from), dimensionOf(from)]
  // A grid's cells are in no list that the reader has, so each row says where it starts.
  const names = from.kind === 'grid' ? [...axes, ...axes.map((name) => `to_${name}`)] : axes
  const shape = [count, names.length]
  checkCells('the table', count * names.length)
  const output = flags.out === undefined ? undefined : openOutput(flags.out, { shape }, files)
  if (output?.kind === 'image') invalid(`${flags.out}: a map is no picture; write a .csv, .tsv, .txt or .npy file`)
  const writeProof = openProof(terminal, flags, files, measures)
  warnIfLong(terminal, { measures, cost, epsilon, method, executor })
  const { result, converged, seconds } = await solveWithProgress(terminal, 'map', flags, (execution) =>
    barycentricMap(alpha, beta, { epsilon, cost: { power }, method, at, tolerance, proof: !!writeProof, ...execution }),
  )
  writeProof?.(result)

  const { images, mapError, value, errorBound, iterations } = result
  const parts = from.kind === 'grid' ? [coordinatesOf(from), images.coordinates] : [images.coordinates]
  const values = tabulate(count * names.length, (i) => {
    const [row, column] = [Math.floor(i / names.length), i % names.length]
    return parts[Math.floor(column / dimension)][row * dimension + (column % dimension)]
  })
  const table = { shape, values, names }
  await output?.write(table)
  const bound =
    mapError === undefined
      ? 'no bound on the error at the points of --at'
      : `root mean square error under ${showBound(mapError)}`
  return report(terminal, flags, {
    converged,
    table,
    summary:
      `${method} map of ${count} ${from.kind === 'grid' ? 'cells' : 'points'}, ${describeEpsilon(epsilon, flags)}\n` +
      `${bound}, after ${iterations} sweeps in ${seconds.toFixed(2)} s`,
    json: () => ({
      ...{ method, epsilon, tolerance: result.tolerance, converged, mapError, value, errorBound, iterations, seconds },
      ...(output ? { out: flags.out } : { images: resultsOfMap(result).images }),
    }),
  })
}

export function addMap(program: Command, terminal: Terminal, finish: (code: ExitCode) => void): void {
  const command = withCloudFlags(
    withInputFlags(program.command('map')).option('--stack', "a file's first axis lists measures"),
    'the files are tables with a point in each row, and may differ in length',
  ).option('--at <file>', 'a table of other points to map (default: those of the first measure)')
  withProofFlag(
    withSolveFlags(command, 'the L1 error allowed in the marginals (default: 1e-9, as far as rounding allows)'),
  )
    .addOption(methodOption(MAP_METHODS, 'plain is the mean under the plan; debiased undoes its shrinking'))
    .option('-o, --out <file>', 'a .csv, .tsv, .txt or .npy file, with a row for each point (default: standard output)')
    .description('where the transport from one measure to another sends each point')
    .argument('<from>', 'a picture, array or table, or - for standard input; it is scaled to mass 1')
    .argument('[to]', 'another, of the same size or with positions, unless the first holds two measures')
    .addHelpText('after', EXAMPLES)
    .action(async (from: string, to: string | undefined, flags: Flags) =>
      finish(await run(terminal, to === undefined ? [from] : [from, to], flags)),
    )
}
