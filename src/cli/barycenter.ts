import type { Command } from 'commander'
import { describeShape, type NdArray } from '../io/array.js'
import { openOutput, type Output } from '../io/files.js'
import { atFullBrightness, sideBySide, stacked } from '../io/strip.js'
import { formatTable } from '../io/table.js'
import { invalid } from '../measures/errors.js'
import { checkCells, shapeOf } from '../measures/support.js'
import { sum } from '../measures/vectors.js'
import { barycenter } from '../solvers/barycenter/barycenter.js'
import { wholeNumber, withProblemFlags, type ProblemFlags } from './flags.js'
import { measuresOf, readLayers } from './inputs.js'
import { describeEpsilon, problemOf } from './settings.js'
import { solveWithProgress } from './solving.js'
import { complain, Exit, type ExitCode, type Terminal } from './terminal.js'

interface Flags extends ProblemFlags {
  readonly out?: string
  readonly frames?: number
}

const EXAMPLES = `
Examples:
  debiased-sinkhorn barycenter a.png b.png c.png --out mean.png
  debiased-sinkhorn barycenter shapes.npy --stack --epsilon 0.002 --out mean.npy
  debiased-sinkhorn barycenter a.csv b.csv --weights 1,3 --method ibp --json
  debiased-sinkhorn barycenter a.png b.png --frames 7 --out morph.png

The exact debiased minimiser is often a pattern of dots. For a smoother picture, try --tolerance 1e-2.`

function weightsOfFrames(inputs: number, { frames, weights }: Flags): number[][] | undefined {
  if (frames === undefined) return undefined
  if (inputs !== 2) invalid(`--frames interpolates between two inputs, but there are ${inputs}`)
  if (weights) invalid('--frames sets the weights itself; leave --weights out')
  return Array.from({ length: frames }, (_, i) => [1 - i / (frames - 1), i / (frames - 1)])
}

function arranged(frames: readonly NdArray[], kind: Output['kind']): NdArray {
  if (frames.length === 1) return frames[0]
  if (kind === 'array' || frames[0].shape.length > 2) return stacked(frames)
  return sideBySide(kind === 'image' ? frames.map(atFullBrightness) : frames)
}

async function run(terminal: Terminal, files: string[], flags: Flags): Promise<ExitCode> {
  const measures = measuresOf(
    files.flatMap((file) => readLayers(terminal, file, flags)),
    flags,
  )
  const shape = shapeOf(measures[0].support)
  const problem = problemOf(measures, flags)
  checkCells('the strip', (flags.frames ?? 1) * measures[0].masses.length)
  const schedule = weightsOfFrames(measures.length, flags) ?? [problem.weights]
  const output = flags.out === undefined ? undefined : openOutput(flags.out, shape.length, files)
  if (measures.length === 1 && !flags.stack)
    complain(terminal, `${files[0]} is the only input; if its first axis lists measures, add --stack`)

  const solves = []
  for (const [i, weights] of schedule.entries()) {
    const label = schedule.length > 1 ? `frame ${i + 1}/${schedule.length}` : 'barycenter'
    const { result, ...rest } = await solveWithProgress(terminal, label, flags, (execution) =>
      barycenter(measures, { ...problem, weights, ...execution }),
    )
    solves.push({
      ...rest,
      frame: { shape, values: result.measure.masses },
      gap: result.gap,
      tolerance: result.tolerance,
      iterations: result.iterations,
    })
  }
  const array = arranged(
    solves.map(({ frame }) => frame),
    output?.kind ?? (flags.json ? 'array' : 'table'),
  )
  output?.write(array)

  const { method, epsilon, weights } = problem
  const [{ tolerance }] = solves
  const converged = solves.every((solve) => solve.converged)
  const gap = solves.reduce((worst, solve) => Math.max(worst, solve.gap), -Infinity)
  const [iterations, seconds] = [
    sum(solves.map((solve) => solve.iterations)),
    sum(solves.map((solve) => solve.seconds)),
  ]
  if (flags.json) {
    const settings = {
      method,
      epsilon,
      tolerance,
      ...(flags.frames ? { frames: flags.frames } : { weights }),
      shape: array.shape,
    }
    const result = output ? { out: flags.out } : { barycenter: Array.from(array.values) }
    terminal.stdout.write(`${JSON.stringify({ ...settings, converged, gap, iterations, seconds, ...result })}\n`)
  } else {
    // Without a file the masses take standard output, and the summary steps aside.
    if (!output) terminal.stdout.write(formatTable(array, ','))
    const summary = output ? terminal.stdout : terminal.stderr
    summary.write(
      `${method} barycenter of ${measures.length} measures on ${describeShape(shape)} cells, ${describeEpsilon(epsilon, flags)}\n` +
        `objective proved within ${gap.toExponential(1)} of the least, after ${iterations} sweeps in ${seconds.toFixed(2)} s\n` +
        (output
          ? `wrote ${flags.frames ? `${flags.frames} frames to ` : ''}${flags.out}${converged ? '' : ' (not converged)'}\n`
          : ''),
    )
  }
  return converged ? Exit.fine : Exit.notConverged
}

export function addBarycenter(program: Command, terminal: Terminal, finish: (code: ExitCode) => void): void {
  withProblemFlags(program.command('barycenter'))
    .description('the barycenter of images, volumes or histograms')
    .argument('<files...>', 'PNG, JPEG, .npy, .npz or text tables, all of one size; each is scaled to mass 1')
    .optionsGroup('Writing:')
    .option('--out <file>', '.png, .npy, .csv, .tsv or .txt (default: a table on standard output)')
    .option('--frames <n>', 'interpolate between two inputs, as a strip of n frames', wholeNumber(2))
    .addHelpText('after', EXAMPLES)
    .action(async (files: string[], flags: Flags) => finish(await run(terminal, files, flags)))
}
