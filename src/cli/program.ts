import { readFileSync } from 'node:fs'
import { Command, CommanderError } from 'commander'
import { refusalOf } from '../measures/errors.js'
import { addBarycenters } from './barycenter/commands.js'
import { addCertify } from './certify.js'
import { addConform } from './conform/command.js'
import { addCoordinates } from './coordinates.js'
import { addDivergence } from './divergence.js'
import { addSolve } from './solve.js'
import { complain, Exit, type ExitCode, type Terminal } from './terminal.js'
import { addVerify } from './verify.js'
import { addVoxelize } from './voxelize.js'

const COMMANDS = [
  addBarycenters,
  addDivergence,
  addCoordinates,
  addVoxelize,
  addCertify,
  addVerify,
  addSolve,
  addConform,
]

const EXAMPLES = `
Examples:
  debiased-sinkhorn average a.png b.png --frames 7 --out morph.png
  debiased-sinkhorn barycenter a.npy b.npy --epsilon 0.002 --out mean.npy
  debiased-sinkhorn divergence a.png b.png
  debiased-sinkhorn conform -- python3 adapter.py
  debiased-sinkhorn average --help

Exit codes: 0 fine, 1 a cross-check failed, 2 bad input, 3 not converged (the last iterate is still written).`

/** Runs the command line `argv`, which holds the arguments alone. */
export async function runCommand(argv: readonly string[], terminal: Terminal): Promise<ExitCode> {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
    version: string
  }
  const program = new Command('debiased-sinkhorn')
    .description('Entropic optimal transport barycenters that prove how close they are.')
    .version(version)
    .addHelpText('after', EXAMPLES)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => terminal.stdout.write(text),
      writeErr: (text) => terminal.stderr.write(text),
    })
  let code: ExitCode = Exit.fine
  for (const add of COMMANDS) add(program, terminal, (finished) => (code = finished))
  try {
    await program.parseAsync(argv, { from: 'user' })
    return code
  } catch (thrown) {
    if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? Exit.fine : Exit.badInput
    complain(terminal, refusalOf(thrown).message)
    return Exit.badInput
  }
}
