import type { Command } from 'commander'
import { DIVERGENCE_METHODS, divergenceBy, type DivergenceMethod } from '../crosscheck/methods.js'
import type { Measure } from '../measures/measure.js'
import type { Positioned } from '../measures/positions.js'
import {
  methodOption,
  withCloudFlags,
  withInputFlags,
  withProofFlag,
  withSolveFlags,
  type SolveFlags,
} from './flags.js'
import { measuresOf, readLayers } from './inputs.js'
import { checkNoCloudFlags, readClouds, type CloudFlags } from './point-clouds.js'
import { openProof, type ProofFlags } from './proof-files.js'
import { costAndEpsilon, describeEpsilon, epsilonFor } from './settings.js'
import { solveWithProgress } from './solving.js'
import { Exit, type ExitCode, type Terminal } from './terminal.js'

interface Flags extends SolveFlags, CloudFlags, ProofFlags {
  readonly method: DivergenceMethod
}

const EXAMPLES = `
Examples:
  debiased-sinkhorn divergence a.png b.png
  debiased-sinkhorn divergence a.npy b.npy --epsilon 0.01 --json
  debiased-sinkhorn divergence a.png b.png --method exact
  debiased-sinkhorn divergence cloud1.csv cloud2.csv --points --mass 4`

const NAMES = {
  debiased: 'Sinkhorn divergence',
  sharp: 'transport cost of the entropic plan',
  exact: 'exact transport cost',
}

function readPair(terminal: Terminal, files: string[], flags: Flags): Measure<Positioned>[] {
  if (flags.points) return readClouds(files, flags)
  checkNoCloudFlags(flags)
  return measuresOf(
    files.flatMap((file) => readLayers(terminal, file, flags)),
    flags,
    true,
  )
}

async function run(terminal: Terminal, files: string[], flags: Flags): Promise<ExitCode> {
  const [alpha, beta] = readPair(terminal, files, flags)
  const { method, tolerance } = flags
  const { cost, epsilon: fallback } = costAndEpsilon([alpha, beta], flags)
  const epsilon = epsilonFor(method, fallback, flags)
  const writeProof = openProof(terminal, flags, files, [alpha, beta])
  const { result, converged, seconds } = await solveWithProgress(terminal, 'divergence', flags, (execution) =>
    divergenceBy(alpha, beta, { method, cost, epsilon, tolerance, proof: writeProof !== undefined, ...execution }),
  )
  if ('proof' in result) writeProof?.(result)
  const { value, iterations } = result
  const errorBound = 'errorBound' in result ? result.errorBound : 'gap' in result ? result.gap : undefined
  if (flags.json) {
    const settings = { method, epsilon, ...('tolerance' in result && { tolerance: result.tolerance }) }
    terminal.stdout.write(`${JSON.stringify({ value, errorBound, ...settings, converged, iterations, seconds })}\n`)
  } else {
    const proof = errorBound === undefined ? '' : `, proved within ${errorBound.toExponential(1)}`
    terminal.stdout.write(`${value}\n`)
    terminal.stderr.write(`${NAMES[method]}${proof}, ${epsilon ? 'at' : 'with'} ${describeEpsilon(epsilon, flags)}\n`)
  }
  return converged ? Exit.fine : Exit.notConverged
}

export function addDivergence(program: Command, terminal: Terminal, finish: (code: ExitCode) => void): void {
  const command = withCloudFlags(
    withInputFlags(program.command('divergence')),
    'the files are tables with a point in each row, and may differ in length',
  )
  withProofFlag(
    withSolveFlags(command, 'the L1 error allowed in the marginals (default: 1e-9, as far as rounding allows)'),
  )
    .addOption(methodOption(DIVERGENCE_METHODS, "the Sinkhorn divergence, the entropic plan's cost, or the exact cost"))
    .description('the Sinkhorn divergence between two measures, or their sharp or exact transport cost')
    .argument('<a>', 'a PNG, JPEG, .npy, .npz or text table; it is scaled to mass 1')
    .argument('<b>', 'another of the same size')
    .addHelpText('after', EXAMPLES)
    .action(async (a: string, b: string, flags: Flags) => finish(await run(terminal, [a, b], flags)))
}
