import { Option, type Command } from 'commander'
import { coordinatesOfEach } from '../batch/batch.js'
import { describeShape } from '../io/array.js'
import { openOutput } from '../io/arrays.js'
import { invalid } from '../measures/errors.js'
import type { Measure } from '../measures/measure.js'
import { showBound } from '../measures/rounding.js'
import { coordinates, STARTS, type Coordinates, type CoordinatesOptions } from '../engine/coordinates/coordinates.js'
import { UNROLLED_METHODS } from '../engine/coordinates/options.js'
import { methodOption, wholeNumber, withInputFlags, withSolveFlags, type InputFlags, type SolveFlags } from './flags.js'
import { countingBar, progressBar } from './progress/bar.js'
import { warnIfLong } from './progress/forecast.js'
import { layersIn, Reader } from './reading/inputs.js'
import { report } from './report.js'
import { costAndEpsilon, describeEpsilon } from './settings.js'
import { judged, solveWithProgress, type Judged } from './solving.js'
import { onOneLine, type ExitCode, type Terminal } from './terminal.js'

type Settings = Omit<CoordinatesOptions, 'executor' | 'onProgress'>

interface Flags extends InputFlags, SolveFlags, Pick<Settings, 'method' | 'sweeps' | 'start'> {
  readonly batch?: boolean
  readonly out?: string
}

const EXAMPLES = `
Examples:
  debiased-sinkhorn coordinates mean.png a.png b.png c.png
  debiased-sinkhorn coordinates digits.npy atoms.npy --batch --stack --out weights.csv

It prints a row for each target, with a weight for each atom.`

async function fitAll(terminal: Terminal, targets: Measure[], atoms: Measure[], settings: Settings, flags: Flags) {
  if (!flags.batch || flags.executor !== 'wasm') {
    const [fits, bar] = [[] as Judged<Coordinates>[], progressBar(terminal, 'coordinates')]
    for (const [i, target] of targets.entries()) {
      const label = flags.batch ? `target ${i}` : 'coordinates'
      fits.push(
        await solveWithProgress(
          terminal,
          label,
          flags,
          (execution) => coordinates(target, atoms, { ...settings, ...execution }),
          bar({ index: i, count: targets.length }),
        ),
      )
    }
    return fits
  }
  const onResult = countingBar(terminal, 'coordinates', targets.length)
  const outcome = await coordinatesOfEach(targets, atoms, { ...settings, threads: flags.threads, onResult })()
  return judged(terminal, 'coordinates', outcome).result.map((fit, i) => judged(terminal, `target ${i}`, fit))
}

async function run(terminal: Terminal, targetFile: string, files: string[], flags: Flags): Promise<ExitCode> {
  const reader = new Reader(terminal, flags)
  const reads = await reader.read(files)
  const ofTargets = flags.batch ? { stack: true } : { stack: false, byColumn: false, columns: undefined }
  const own = await reader.read([targetFile], () => ({ stackFlag: '--batch' }), { ...flags, ...ofTargets })
  const [layers, given] = [layersIn(reads), layersIn(own)]
  if (!flags.batch && given.length > 1) invalid(`${targetFile} holds ${given.length} measures; add --batch to fit each`)
  if (
    !flags.batch &&
    describeShape(given[0].shape.slice(1)) === describeShape(layers[0].shape) &&
    given[0].shape[0] > 1
  )
    invalid(`${targetFile} holds ${given[0].shape[0]} measures of the atoms' size; add --batch to fit each`)
  const { measures: all, matrix, files: read } = await reader.finish([...reads, ...own], layers)
  const [atoms, targets] = [all.slice(0, layers.length), all.slice(layers.length)]
  if (atoms.length === 1 && !flags.stack)
    invalid(`${files[0]} is the only atom; if its first axis lists atoms, add --stack`)
  const output =
    flags.out === undefined ? undefined : openOutput(flags.out, { shape: [targets.length, atoms.length] }, read)
  const { method, sweeps, start, tolerance, maxIterations } = flags
  const settings = { ...costAndEpsilon(atoms, flags, { matrix }), method, sweeps, start, tolerance, maxIterations }
  warnIfLong(terminal, {
    ...settings,
    measures: atoms,
    method: 'debiased',
    executor: flags.executor,
    times: 20 * targets.length,
  })

  const began = performance.now()
  const fits = await fitAll(terminal, targets, atoms, settings, flags)
  const seconds = (performance.now() - began) / 1000
  const rows = fits.map(({ result }) => Array.from(result.weights))
  const table = { shape: [targets.length, atoms.length], values: Float64Array.from(rows.flat()) }
  await output?.write(table)

  const [losses, converged] = [fits.map(({ result }) => result.loss), fits.every((fit) => fit.converged)]
  const worst = losses.reduce((x, y) => Math.max(x, y))
  const results = flags.batch ? { weights: rows, loss: losses } : { weights: rows[0], loss: losses[0] }
  return report(terminal, flags, {
    converged,
    table,
    summary:
      `${method} coordinates of ${flags.batch ? `${targets.length} targets` : onOneLine(targetFile)} among ${atoms.length} atoms, ${describeEpsilon(settings.epsilon, flags)}\n` +
      `‖barycenter − target‖² is ${flags.batch ? 'at most ' : ''}${showBound(worst)} of ‖target‖², after ${seconds.toFixed(2)} s`,
    json: () => ({ method, epsilon: settings.epsilon, converged, seconds, ...results, out: flags.out }),
  })
}

export function addCoordinates(program: Command, terminal: Terminal, finish: (code: ExitCode) => void): void {
  const command = withInputFlags(program.command('coordinates'))
    .option('--stack', "each atom file's first axis lists atoms")
    .option('--batch', "the target file's first axis lists targets, which are spread over the cores")
  withSolveFlags(command, 'the slope that may be left in the relative squared error (default: 1e-5)')
    .addOption(methodOption(UNROLLED_METHODS, 'the barycenter to fit'))
    .option('--sweeps <n>', 'how many sweeps stand for the barycenter (default: 100)', wholeNumber(1))
    .addOption(
      new Option('--start <from>', 'where they start; ones is as in the paper').choices(STARTS).default('target'),
    )
    .optionsGroup('Writing:')
    .option('-o, --out <file>', '.npy, .csv, .tsv or .txt (default: a table on standard output)')
    .description('the weights whose barycenter of some atoms is nearest a target')
    .argument('<target>', 'the measure to explain; it is scaled to mass 1')
    .argument('<atoms...>', 'the measures to explain it by, as for barycenter')
    .addHelpText('after', EXAMPLES)
    .action(async (target: string, files: string[], flags: Flags) => finish(await run(terminal, target, files, flags)))
}
