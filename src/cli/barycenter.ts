import type { Command } from 'commander'
import { BARYCENTER_METHODS, barycenterBy, type BarycenterMethod } from '../crosscheck/methods.js'
import { describeShape, type NdArray } from '../io/array.js'
import { openOutput, type Output } from '../io/files.js'
import { atFullBrightness, sideBySide, stacked } from '../io/strip.js'
import { invalid } from '../measures/errors.js'
import { checkCells, shapeOf } from '../measures/support.js'
import { sum } from '../measures/vectors.js'
import { wholeNumber, withCloudFlags, withProblemFlags, withProofFlag } from './flags.js'
import { runFreeSupport, type FreeSupportFlags } from './free-support.js'
import { measuresOf, readLayers } from './inputs.js'
import { checkNoCloudFlags } from './point-clouds.js'
import { openProof, type ProofFlags } from './proof-files.js'
import { report } from './report.js'
import { describeEpsilon, epsilonFor, problemOf } from './settings.js'
import { solveWithProgress } from './solving.js'
import { complain, type ExitCode, type Terminal } from './terminal.js'

interface Flags extends FreeSupportFlags, ProofFlags {
  readonly method: BarycenterMethod
}

const EXAMPLES = `
Examples:
  debiased-sinkhorn barycenter a.png b.png c.png --out mean.png
  debiased-sinkhorn barycenter shapes.npy --stack --epsilon 0.002 --out mean.npy
  debiased-sinkhorn barycenter a.csv b.csv --weights 1,3 --method ibp --json
  debiased-sinkhorn barycenter a.png b.png --out mean.png --proof mean.proof.json
  debiased-sinkhorn barycenter a.png b.png --frames 7 --out morph.png
  debiased-sinkhorn barycenter a.png b.png --method exact --out mean.png
  debiased-sinkhorn barycenter cloud1.csv cloud2.csv --points --out mean.csv

The exact debiased minimiser is often a pattern of dots. For a smoother picture, try --tolerance 1e-2.
--tolerance bounds a slope for sharp; a share of the cost's range for exact (default: 1e-9); and with --points only
what the search could see (default: 1e-3).`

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

const describeQuality = (method: BarycenterMethod, shortfall: number, iterations: number) =>
  (method === 'sharp'
    ? `objective slopes down by at most ${shortfall.toExponential(1)}`
    : `objective proved within ${shortfall.toExponential(1)} of the least`) +
  `, after ${iterations} ${method === 'exact' ? 'linear programs' : 'sweeps'}`

async function run(terminal: Terminal, files: string[], flags: Flags): Promise<ExitCode> {
  if (flags.proof !== undefined && (flags.points || flags.frames))
    invalid(
      flags.points
        ? 'a free support has no proof; leave --proof out'
        : '--proof is for one barycenter; leave --frames out, and give --weights',
    )
  if (flags.points) return runFreeSupport(terminal, files, flags)
  checkNoCloudFlags(flags)
  if (flags.maxPoints) invalid('--max-points limits a cloud; add --points')
  const measures = measuresOf(
    files.flatMap((file) => readLayers(terminal, file, flags)),
    flags,
    true,
  )
  const shape = shapeOf(measures[0].support)
  const problem = problemOf(measures, flags)
  const { method, weights } = problem
  const epsilon = epsilonFor(method, problem.epsilon, flags)
  checkCells('the strip', (flags.frames ?? 1) * measures[0].masses.length)
  const schedule = weightsOfFrames(measures.length, flags) ?? [problem.weights]
  const output = flags.out === undefined ? undefined : openOutput(flags.out, shape.length, files)
  const writeProof = openProof(terminal, flags, files, measures)
  if (measures.length === 1 && !flags.stack)
    complain(terminal, `${files[0]} is the only input; if its first axis lists measures, add --stack`)

  const solves = []
  for (const [i, weights] of schedule.entries()) {
    const label = schedule.length > 1 ? `frame ${i + 1}/${schedule.length}` : 'barycenter'
    const { result, ...rest } = await solveWithProgress(terminal, label, flags, (execution) =>
      barycenterBy(measures, { ...problem, epsilon, weights, proof: writeProof !== undefined, ...execution }),
    )
    solves.push({
      ...rest,
      proof: 'proof' in result ? result.proof : undefined,
      frame: { shape, values: result.measure.masses },
      shortfall: 'gap' in result ? result.gap : result.stationarity,
      objective: 'objective' in result ? result.objective : undefined,
      tolerance: result.tolerance,
      iterations: result.iterations,
    })
  }
  const array = arranged(
    solves.map(({ frame }) => frame),
    output?.kind ?? (flags.json ? 'array' : 'table'),
  )
  output?.write(array)
  writeProof?.(solves[0])

  const [{ objective }] = solves
  const tolerance = Math.max(...solves.map((solve) => solve.tolerance))
  const converged = solves.every((solve) => solve.converged)
  const shortfall = solves.reduce((worst, solve) => Math.max(worst, solve.shortfall), -Infinity)
  const [iterations, seconds] = [
    sum(solves.map((solve) => solve.iterations)),
    sum(solves.map((solve) => solve.seconds)),
  ]
  return report(terminal, flags, {
    converged,
    table: array,
    summary:
      `${method} barycenter of ${measures.length} measures on ${describeShape(shape)} cells, ${describeEpsilon(epsilon, flags)}\n` +
      `${describeQuality(method, shortfall, iterations)} in ${seconds.toFixed(2)} s`,
    json: () => ({
      method,
      epsilon,
      tolerance,
      ...(flags.frames ? { frames: flags.frames } : { weights, objective }),
      shape: array.shape,
      converged,
      [method === 'sharp' ? 'stationarity' : 'gap']: shortfall,
      iterations,
      seconds,
      ...(output ? { out: flags.out } : { barycenter: Array.from(array.values) }),
    }),
  })
}

export function addBarycenter(program: Command, terminal: Terminal, finish: (code: ExitCode) => void): void {
  const command = withProblemFlags(program.command('barycenter'), BARYCENTER_METHODS).optionsGroup('Point clouds:')
  const writing = withCloudFlags(
    command,
    'the files are tables with a point in each row; the barycenter finds its own points',
  )
    .option('--max-points <n>', 'with --points: the most that it may have (default: 2000)', wholeNumber(1))
    .description('the barycenter of images, volumes, histograms or point clouds')
    .argument('<files...>', 'PNG, JPEG, .npy, .npz or text tables, all of one size; each is scaled to mass 1')
    .optionsGroup('Writing:')
    .option('--out <file>', '.png, .npy, .csv, .tsv or .txt (default: a table on standard output)')
    .option('--frames <n>', 'interpolate between two inputs, as a strip of n frames', wholeNumber(2))
  withProofFlag(writing)
    .addHelpText('after', EXAMPLES)
    .action(async (files: string[], flags: Flags) => finish(await run(terminal, files, flags)))
}
