import type { Command } from 'commander'
import { certify, type Certification } from '../crosscheck/certify/certify.js'
import { asJson } from '../crosscheck/request.js'
import { invalid } from '../measures/errors.js'
import { roundedUp, showBound } from '../measures/rounding.js'
import { METHODS, type Method } from '../engine/barycenter/options.js'
import { withProblemFlags, type ProblemFlags } from './flags.js'
import { warnIfLong } from './progress/forecast.js'
import { layersIn, Reader } from './reading/inputs.js'
import { describeDamping, describeEpsilon, problemOf } from './settings.js'
import { solveWithProgress } from './solving.js'
import { Exit, onOneLine, type ExitCode, type Terminal } from './terminal.js'

const EXAMPLES = `
Examples:
  debiased-sinkhorn certify theirs.npy shapes.npy --stack --epsilon 0.002
  debiased-sinkhorn certify theirs.csv a.csv b.csv --method ibp --weights 1,3 --tolerance 1e-6

Exit code 0 means proved good, and 1 means not. Exit code 4 means good only for slightly different masses, because no
plan avoids the forbidden moves.`

function inPlainWords({ verdict, gap, leastGap, tolerance, assumptions }: Certification, epsilon: number): string {
  // The lower bound is rounded down and the upper bound up, so that both stay true.
  const [least, most] = [(-roundedUp(-leastGap, 3)).toExponential(2), showBound(gap, 3)]
  const allowance = `tolerance ${tolerance} allows ${(tolerance * epsilon).toExponential(2)}`
  const prefix = assumptions ? 'CONDITIONALLY ' : ''
  if (verdict === 'good') return `${prefix}GOOD: its objective is at most ${most} above the least, and ${allowance}.`
  if (verdict === 'bad')
    return `${prefix}NOT GOOD: its objective is ${least === most ? most : `${least} to ${most}`} above the least, and ${allowance}.`
  return `NOT PROVED: its objective is at most ${most} above the least, and may be less, but ${allowance}.`
}

async function run(
  terminal: Terminal,
  candidateFile: string,
  files: string[],
  flags: ProblemFlags<Method>,
): Promise<ExitCode> {
  const reader = new Reader(terminal, flags)
  const reads = await reader.read(files)
  const own = await reader.read([candidateFile], undefined, {
    ...flags,
    stack: false,
    byColumn: false,
    columns: undefined,
  })
  if (layersIn(own).length > 1) invalid(`${candidateFile} holds ${layersIn(own).length} measures; give one to judge`)
  const { measures: all, matrix } = await reader.finish([...reads, ...own], layersIn(reads))
  const [measures, candidate] = [all.slice(0, -1), all[all.length - 1]]
  const problem = problemOf(measures, flags, { matrix })
  warnIfLong(terminal, { ...problem, measures, executor: flags.executor, times: 5 })
  const { result, converged, seconds } = await solveWithProgress(terminal, 'certify', flags, (execution) =>
    certify(candidate, measures, { ...problem, ...execution }),
  )
  const { method, epsilon, damping } = problem
  terminal.stdout.write(
    flags.json
      ? `${asJson({ ...result, method, epsilon, damping, converged, seconds })}\n`
      : `${onOneLine(candidateFile)} as the ${method} barycenter of ${measures.length} measures, ${describeEpsilon(epsilon, flags)}${describeDamping(damping, flags)}\n` +
          `its objective ≤ ${result.objective}\nthe least     ≥ ${result.lowerBound}\n${inPlainWords(result, epsilon)}\n` +
          (result.distance === undefined
            ? ''
            : `It is within ${roundedUp(result.distance)} of the minimiser in L1.\n`) +
          (result.checked
            ? ''
            : "The problem is too large for the independent checker, so these bounds are the solver's own.\n"),
  )
  if (result.verdict === 'good') return result.assumptions ? Exit.conditional : Exit.fine
  return result.verdict === 'bad' || converged ? Exit.checkFailed : Exit.notConverged
}

export function addCertify(program: Command, terminal: Terminal, finish: (code: ExitCode) => void): void {
  withProblemFlags(program.command('certify'), METHODS)
    .description("prove how far anyone's barycenter is from the best")
    .argument('<candidate>', 'the barycenter to judge; it is scaled to mass 1')
    .argument('<files...>', 'its inputs, as for barycenter')
    .addHelpText('after', EXAMPLES)
    .action(async (candidate: string, files: string[], flags: ProblemFlags<Method>) =>
      finish(await run(terminal, candidate, files, flags)),
    )
}
