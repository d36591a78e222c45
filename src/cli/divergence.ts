import type { Command } from 'commander'
import { sinkhornDivergence } from '../divergences/sinkhorn-divergence.js'
import { invalid } from '../measures/errors.js'
import type { Measure } from '../measures/measure.js'
import type { Positioned } from '../measures/positions.js'
import { withInputFlags, withSolveFlags, type InputFlags, type SolveFlags } from './flags.js'
import { measuresOf, readLayers } from './inputs.js'
import { readCloud, type CloudFlags } from './point-clouds.js'
import { costAndEpsilon, describeEpsilon } from './settings.js'
import { solveWithProgress } from './solving.js'
import { Exit, type ExitCode, type Terminal } from './terminal.js'

interface Flags extends InputFlags, SolveFlags, CloudFlags {
  readonly points?: boolean
}

const EXAMPLES = `
Examples:
  debiased-sinkhorn divergence a.png b.png
  debiased-sinkhorn divergence a.npy b.npy --epsilon 0.01 --json
  debiased-sinkhorn divergence cloud1.csv cloud2.csv --points --mass 4`

function readPair(terminal: Terminal, files: string[], flags: Flags): Measure<Positioned>[] {
  if (!flags.points) {
    if (flags.mass !== undefined) invalid('--mass names a column of a point cloud; add --points')
    return measuresOf(
      files.flatMap((file) => readLayers(terminal, file, flags)),
      flags,
    )
  }
  if (flags.extents) invalid('points carry their own coordinates; leave --extents out')
  const clouds = files.map((file) => readCloud(file, flags))
  const [first, second] = clouds.map(({ support }) => support.dimension)
  if (first !== second)
    invalid(
      `${files[0]} has ${first} coordinates a point but ${files[1]} has ${second}; if a column holds masses, name it "mass"`,
    )
  return clouds
}

async function run(terminal: Terminal, files: string[], flags: Flags): Promise<ExitCode> {
  const [alpha, beta] = readPair(terminal, files, flags)
  const { cost, epsilon } = costAndEpsilon([alpha, beta], flags)
  const { result, converged, seconds } = await solveWithProgress(terminal, 'divergence', flags, (execution) =>
    sinkhornDivergence(alpha, beta, { cost, epsilon, tolerance: flags.tolerance, ...execution }),
  )
  const { value, errorBound, iterations } = result
  if (flags.json) {
    terminal.stdout.write(`${JSON.stringify({ value, errorBound, epsilon, converged, iterations, seconds })}\n`)
  } else {
    terminal.stdout.write(`${value}\n`)
    terminal.stderr.write(
      `Sinkhorn divergence, proved within ${errorBound.toExponential(1)}, at ${describeEpsilon(epsilon, flags)}\n`,
    )
  }
  return converged ? Exit.fine : Exit.notConverged
}

export function addDivergence(program: Command, terminal: Terminal, finish: (code: ExitCode) => void): void {
  const command = withInputFlags(program.command('divergence'))
    .option('--points', 'the files are tables with a point in each row, and may differ in length')
    .option(
      '--mass <column>',
      'with --points: the name or number of the column of masses (default: one named mass or weight)',
    )
  withSolveFlags(command, 'the L1 error allowed in the marginals (default: 1e-9)')
    .description('the Sinkhorn divergence between two measures')
    .argument('<a>', 'a PNG, JPEG, .npy, .npz or text table; it is scaled to mass 1')
    .argument('<b>', 'another of the same size')
    .addHelpText('after', EXAMPLES)
    .action(async (a: string, b: string, flags: Flags) => finish(await run(terminal, [a, b], flags)))
}
