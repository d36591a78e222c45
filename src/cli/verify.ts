import type { Command } from 'commander'
import { asJson } from '../crosscheck/request.js'
import { about } from '../io/files.js'
import { accepted, invalid } from '../measures/errors.js'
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

Exit code 0 means that the bound is proved, and is within the gap that the file claims and within --tolerance;
1 means that it is not; 2, that the file is no proof.`

function subjectOf({ problem: { task, method, measures, epsilon, damping, rho }, answer }: Proof): string {
  const at =
    method === 'exact' ? '' : `, epsilon ${epsilon}${damping ? `, damping ${damping}` : ''}${rho ? `, rho ${rho}` : ''}`
  if (task === 'barycenter') return `the ${method ?? 'debiased'} barycenter of ${measures.length} measures${at}`
  const name = method === 'exact' ? 'exact transport cost' : task === 'ot' ? 'transport value' : 'Sinkhorn divergence'
  return `the ${name} ${Number(answer)}${at}`
}

/** Upwards, since it is a bound. */
function inFewDigits(bound: number): string {
  const nearest = bound.toExponential(2)
  return Number(nearest) >= bound ? nearest : (bound * 1.01).toExponential(2)
}

function inPlainWords(proof: Proof, { gap, distance, assumptions }: Verification, allowed: number): string {
  const claim =
    proof.problem.task === 'barycenter'
      ? `its objective is at most ${inFewDigits(gap)} above the least`
      : `it is within ${inFewDigits(gap)} of the true value`
  const verdict =
    gap <= allowed ? `PROVED: ${claim}.` : `NOT PROVED: ${claim}, but ${allowed.toExponential(2)} was claimed.`
  const near = distance === undefined ? [] : [`It is within ${inFewDigits(distance)} of the minimiser in L1.`]
  return [subjectOf(proof), verdict, ...near, ...assumptions.map((assumption) => `Assumed: ${assumption}.`), ''].join(
    '\n',
  )
}

function run(terminal: Terminal, file: string, { tolerance, json }: Flags): ExitCode {
  terminal.status(`reading ${file}`)
  const given = readProof(file)
  terminal.status('checking the proof')
  const verification = about(file, () => accepted(verify(given)))
  const proof = given as Proof
  const { gap: claimed = Infinity, problem } = proof
  if (typeof claimed !== 'number') invalid(`${file}: gap must be a number, or be left out`)
  const allowed = Math.min(claimed, (tolerance ?? Infinity) * (problem.epsilon ?? 1))
  const proved = verification.gap <= allowed
  terminal.stdout.write(json ? `${asJson({ proved, ...verification })}\n` : inPlainWords(proof, verification, allowed))
  return proved ? Exit.fine : Exit.checkFailed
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
