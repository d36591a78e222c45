import type { Command } from 'commander'
import { DIVERGENCE_METHODS, divergenceBy, type DivergenceMethod } from '../crosscheck/methods.js'
import { invalid } from '../measures/errors.js'
import type { Measure } from '../measures/measure.js'
import type { Positioned } from '../measures/positions.js'
import {
  methodOption,
  withCloudFlags,
  withInputFlags,
  withProofFlag,
  withSolveFlags,
  type InputFlags,
  type SolveFlags,
} from './flags.js'
import { openPlan } from './plan-file.js'
import { warnIfLong } from './progress/forecast.js'
import { readClouds } from './reading/clouds.js'
import { checkNoCloudFlags, Reader, type Inputs } from './reading/inputs.js'
import { openProof, type ProofFlags } from './proof-files.js'
import { costAndEpsilon, describeEpsilon, epsilonFor } from './settings.js'
import { solveWithProgress } from './solving.js'
import { Exit, type ExitCode, type Terminal } from './terminal.js'

interface Flags extends SolveFlags, InputFlags, ProofFlags {
  readonly plan?: string
  readonly method: DivergenceMethod
}

const EXAMPLES = `
Examples:
  debiased-sinkhorn divergence a.png b.png
  debiased-sinkhorn divergence a.npy b.npy --epsilon 0.01 --json
  debiased-sinkhorn divergence a.png b.png --method exact
  debiased-sinkhorn divergence a.csv b.csv --cost costs.csv --plan plan.csv
  debiased-sinkhorn divergence cloud1.csv cloud2.csv --points --mass 4`

const NAMES = {
  debiased: 'Sinkhorn divergence',
  sharp: 'transport cost of the entropic plan',
  exact: 'exact transport cost',
}

type Pair = Pick<Inputs, 'matrix' | 'files'> & { readonly measures: readonly Measure<Positioned>[] }

async function readPair(terminal: Terminal, paths: string[], flags: Flags): Promise<Pair> {
  if (flags.points) return readClouds(terminal, paths, flags)
  checkNoCloudFlags(flags)
  const reader = new Reader(terminal, flags)
  return reader.finish(await reader.read(paths), undefined, true)
}

async function run(terminal: Terminal, paths: string[], flags: Flags): Promise<ExitCode> {
  const { measures, matrix, files } = await readPair(terminal, paths, flags)
  if (measures.length !== 2)
    invalid(
      `a divergence is between two measures, but there ${measures.length === 1 ? 'is 1; give another file' : `are ${measures.length}; choose with --columns`}`,
    )
  const [[alpha, beta], { method, tolerance, executor }] = [measures, flags]
  const { cost, epsilon: fallback } = costAndEpsilon(measures, flags, { matrix })
  const epsilon = epsilonFor(method, fallback, flags)
  const writeProof = openProof(terminal, { proof: flags.proof, out: flags.plan }, files, measures)
  const writePlan = openPlan(terminal, flags, files, alpha, beta)
  const proof = writeProof !== undefined || (writePlan !== undefined && method === 'exact')
  warnIfLong(terminal, { measures, cost, epsilon, method, executor })
  const { result, converged, seconds } = await solveWithProgress(terminal, 'divergence', flags, (execution) =>
    divergenceBy(alpha, beta, { method, cost, epsilon, tolerance, proof, ...execution }),
  )
  if ('proof' in result) writeProof?.(result)
  await writePlan?.({ cost, epsilon, tolerance }, 'proof' in result ? result.proof : undefined)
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
    withInputFlags(program.command('divergence')).option('--stack', "a file's first axis lists measures"),
    'the files are tables with a point in each row, and may differ in length',
  )
  withProofFlag(
    withSolveFlags(command, 'the L1 error allowed in the marginals (default: 1e-9, as far as rounding allows)'),
  )
    .addOption(methodOption(DIVERGENCE_METHODS, "the Sinkhorn divergence, the entropic plan's cost, or the exact cost"))
    .option('--plan <file>', 'also write the plan from the first to the second: a row for each cell of the first')
    .description('the Sinkhorn divergence between two measures, or their sharp or exact transport cost')
    .argument('<a>', 'a picture, array or table, a folder of two, or - for standard input; it is scaled to mass 1')
    .argument('[b]', 'another, of the same size or with positions, unless the first holds two measures')
    .addHelpText('after', EXAMPLES)
    .action(async (a: string, b: string | undefined, flags: Flags) =>
      finish(await run(terminal, b === undefined ? [a] : [a, b], flags)),
    )
}
