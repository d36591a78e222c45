import type { Command } from 'commander'
import { asJson } from '../crosscheck/request.js'
import { about } from '../io/files.js'
import { accepted } from '../measures/errors.js'
import { showBound } from '../measures/rounding.js'
import type { Proof } from '../proof/format.js'
import { verify, type Verification } from '../proof/verify.js'
import { positive } from './flags.js'
import { readProof } from './proof-files.js'
import { Exit, type ExitCode, type Terminal } from './terminal.js'

interface Flags {
  readonly tolerance?: number
  readonly json?: boolean
}

const EXAMPLES = `
Examples:
  debiased-sinkhorn barycenter a.png b.png --out mean.png --proof mean.proof.json
  debiased-sinkhorn verify mean.proof.json

The claim is the gap that the file states, or --tolerance if that is smaller. Exit codes:
  0  the claim is proved with nothing assumed, or there is no claim and the bound is only printed
  1  the claim is not proved
  2  the file is not a proof
  4  the claim holds only for slightly different masses, because no plan avoids the forbidden moves`

const EXIT_CODES = {
  proved: Exit.fine,
  'no claim': Exit.fine,
  'not proved': Exit.checkFailed,
  conditional: Exit.conditional,
} as const

type Verdict = keyof typeof EXIT_CODES

/** `claim` is `Infinity` if there is none. */
function verdictOn({ gap, conditional }: Verification, claim: number): Verdict {
  if (claim === Infinity) return conditional ? 'conditional' : 'no claim'
  if (gap <= claim) return 'proved'
  return conditional && conditional.gap <= claim ? 'conditional' : 'not proved'
}

function subjectOf({ problem: { task, method, measures, epsilon, damping, rho }, answer }: Proof): string {
  const at =
    method === 'exact' ? '' : `, epsilon ${epsilon}${damping ? `, damping ${damping}` : ''}${rho ? `, rho ${rho}` : ''}`
  if (task === 'barycenter') return `the ${method ?? 'debiased'} barycenter of ${measures.length} measures${at}`
  const name = method === 'exact' ? 'exact transport cost' : task === 'ot' ? 'transport value' : 'Sinkhorn divergence'
  return `the ${name} ${Number(answer)}${at}`
}

function boundIn({ problem }: Proof, { gap }: Verification): string {
  if (gap === Infinity) return 'its error has no finite bound'
  return problem.task === 'barycenter'
    ? `its objective is at most ${showBound(gap, 3)} above the least`
    : `it is within ${showBound(gap, 3)} of the true value`
}

function inPlainWords(proof: Proof, verification: Verification, claim: number, verdict: Verdict): string {
  const [{ conditional }, bound] = [verification, boundIn(proof, verification)]
  const { distance } = verdict === 'conditional' && conditional ? conditional : verification
  const lines = {
    proved: [`PROVED: ${bound}.`],
    'no claim': [`Bound: ${bound}.`],
    'not proved': [`NOT PROVED: ${bound}, but ${claim.toExponential(2)} was claimed.`],
    conditional: [
      `CONDITIONAL: for the problem as given, ${bound}.`,
      `Under the condition below, ${boundIn(proof, conditional ?? verification)}.`,
    ],
  }[verdict]
  if (distance !== undefined)
    lines.push(
      `It is ${verdict === 'conditional' ? 'then ' : ''}within ${showBound(distance, 3)} of the minimiser in L1.`,
    )
  if (verdict === 'conditional') lines.push(`Condition: ${conditional?.assumptions.join('; ')}.`)
  if (claim === Infinity) lines.push('No claim was checked: the file states no gap, and --tolerance was not given.')
  return [subjectOf(proof), ...lines, ''].join('\n')
}

function run(terminal: Terminal, file: string, { tolerance, json }: Flags): ExitCode {
  terminal.status(`reading ${file}`)
  const given = readProof(file)
  terminal.status('checking the proof')
  const verification = about(file, () => accepted(verify(given)))
  const proof = given as Proof
  const claim = Math.min(proof.gap ?? Infinity, (tolerance ?? Infinity) * (proof.problem.epsilon ?? 1))
  const verdict = verdictOn(verification, claim)
  terminal.stdout.write(
    json
      ? `${asJson({ proved: verdict === 'proved', verdict, ...verification })}\n`
      : inPlainWords(proof, verification, claim, verdict),
  )
  return EXIT_CODES[verdict]
}

export function addVerify(program: Command, terminal: Terminal, finish: (code: ExitCode) => void): void {
  program
    .command('verify')
    .description('check a proof file, without running or trusting any solver')
    .argument('<file>', 'as --proof writes it')
    .option('--tolerance <t>', 'fail unless the bound is within t × epsilon (for exact: within t)', positive)
    .option('--json', 'print one JSON object, for scripts')
    .addHelpText('after', EXAMPLES)
    .action((file: string, flags: Flags) => finish(run(terminal, file, flags)))
}
