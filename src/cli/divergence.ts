import type { Command } from 'commander'
import { DIVERGENCE_METHODS, divergenceBy } from '../dispatch/methods.js'
import { asJson } from '../crosscheck/request.js'
import { invalid } from '../measures/errors.js'
import { writeMatrix, type MatrixFlags } from './divergence-matrix.js'
import {
  methodOption,
  withCloudFlags,
  withInputFlags,
  withProofFlag,
  withRhoFlag,
  withSolveFlags,
  type InputFlags,
} from './flags.js'
import { openPlan } from './plan-file.js'
import { warnIfLong } from './progress/forecast.js'
import { readLists } from './reading/lists.js'
import { openProof, type ProofFlags } from './proof-files.js'
import { costAndEpsilon, describeBound, describeEpsilon, epsilonFor } from './settings.js'
import { solveWithProgress } from './solving.js'
import { Exit, type ExitCode, type Terminal } from './terminal.js'

interface Flags extends MatrixFlags, InputFlags, ProofFlags {
  readonly plan?: string
  readonly against?: string[]
}

const EXAMPLES = `
Examples:
  debiased-sinkhorn divergence a.png b.png
  debiased-sinkhorn divergence a.npy b.npy --epsilon 0.01 --json
  debiased-sinkhorn divergence a.png b.png --method exact
  debiased-sinkhorn divergence a.csv b.csv --cost costs.csv --plan plan.csv
  debiased-sinkhorn divergence cloud1.csv cloud2.csv --points --mass 4
  debiased-sinkhorn divergence counts1.csv counts2.csv --rho 0.05
  debiased-sinkhorn divergence digits.npy --stack --out distances.csv
  debiased-sinkhorn divergence new/ --against known/`

const NAMES = {
  debiased: 'Sinkhorn divergence',
  sharp: 'transport cost of the entropic plan',
  exact: 'exact transport cost',
}

async function run(terminal: Terminal, paths: string[], flags: Flags): Promise<ExitCode> {
  const lists = await readLists(terminal, paths, flags.against ?? [], flags)
  const { measures, matrix, files } = lists
  if (measures.length === 1) {
    const hint = flags.stack ? '' : ', or add --stack if this one lists several'
    invalid(`a divergence is between two measures, but there is 1; give another file${hint}`)
  }
  const [[alpha, beta], { method, rho, tolerance, executor }] = [measures, flags]
  const { cost, epsilon: fallback } = costAndEpsilon(measures, flags, { matrix })
  const epsilon = epsilonFor(method, fallback, flags)
  if (measures.length > 2 || flags.against || flags.out !== undefined) {
    const lone = (['plan', 'proof'] as const).find((flag) => flags[flag] !== undefined)
    if (lone) invalid(`--${lone} is for one pair, and this is a matrix; give two measures, without --against or --out`)
    return writeMatrix(terminal, lists, { cost, epsilon, rho }, flags, NAMES[method])
  }
  const writeProof = openProof(terminal, { proof: flags.proof, out: flags.plan }, files, measures)
  const writePlan = openPlan(terminal, flags, files, alpha, beta)
  const proof = writeProof !== undefined
  warnIfLong(terminal, { measures, cost, epsilon, method, executor })
  const { result, converged, seconds } = await solveWithProgress(terminal, 'divergence', flags, (execution) =>
    divergenceBy(alpha, beta, { method, cost, epsilon, rho, tolerance, proof, ...execution }),
  )
  if ('proof' in result) writeProof?.(result)
  await writePlan?.({ cost, epsilon, rho, tolerance }, 'moves' in result ? result.moves : [])
  const { value, iterations } = result
  const errorBound = 'errorBound' in result ? result.errorBound : 'gap' in result ? result.gap : undefined
  const assumptions = 'assumptions' in result ? result.assumptions : undefined
  if (flags.json) {
    const settings = { method, epsilon, rho, ...('tolerance' in result && { tolerance: result.tolerance }) }
    terminal.stdout.write(
      `${asJson({ value, errorBound, assumptions, ...settings, converged, iterations, seconds })}\n`,
    )
  } else {
    const proof = errorBound === undefined ? '' : `, ${describeBound(errorBound, { assumptions })}`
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
    withRhoFlag(
      withSolveFlags(command, 'the L1 error allowed in the marginals (default: 1e-9, as far as rounding allows)'),
    ),
  )
    .addOption(methodOption(DIVERGENCE_METHODS, "the Sinkhorn divergence, the entropic plan's cost, or the exact cost"))
    .option('--plan <file>', 'also write the plan from the first to the second: a row for each cell of the first')
    .optionsGroup('A matrix, as for more than two measures:')
    .option('--against <files...>', 'the measures of its columns (default: those of its rows)')
    .option('-o, --out <file>', '.csv, .tsv or .txt, with the names, or .npy (default: a table on standard output)')
    .description('the Sinkhorn divergence between two measures or all pairs of many, or the sharp or exact cost')
    .argument(
      '<files...>',
      'pictures, arrays, tables or folders of them, or - for standard input, of one size or with positions; without --rho each is scaled to mass 1',
    )
    .addHelpText('after', EXAMPLES)
    .action(async (files: string[], flags: Flags) => finish(await run(terminal, files, flags)))
}
