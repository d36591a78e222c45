import { readFileSync } from 'node:fs'
import { Command, CommanderError } from 'commander'
import type { Clock } from './progress/clock.js'
import { complain, Exit, terminalOn, type ExitCode, type Streams, type Terminal } from './terminal.js'

type Add = (program: Command, terminal: Terminal, finish: (code: ExitCode) => void) => void

/** Each is loaded only if it may be wanted. */
const COMMANDS: readonly (readonly [names: readonly string[], load: () => Promise<Add>])[] = [
  [['average', 'barycenter'], async () => (await import('./barycenter/commands.js')).addBarycenters],
  [['divergence'], async () => (await import('./divergence.js')).addDivergence],
  [['map'], async () => (await import('./map.js')).addMap],
  [['coordinates'], async () => (await import('./coordinates.js')).addCoordinates],
  [['voxelize', 'voxelise'], async () => (await import('./voxelize.js')).addVoxelize],
  [['certify'], async () => (await import('./certify.js')).addCertify],
  [['verify'], async () => (await import('./verify.js')).addVerify],
  [['solve'], async () => (await import('./solve.js')).addSolve],
  [['conform'], async () => (await import('./conform/command.js')).addConform],
  [['check-gpu'], async () => (await import('./check-gpu/command.js')).addCheckGpu],
]

function commandsFor([first]: readonly string[]): typeof COMMANDS {
  if (first === '--version' || first === '-V') return []
  const named = COMMANDS.filter(([names]) => names.includes(first))
  return named.length > 0 ? named : COMMANDS
}

const EXAMPLES = `
Examples:
  debiased-sinkhorn average a.png b.png --frames 7 --out morph.png
  debiased-sinkhorn barycenter a.npy b.npy --epsilon 0.002 --out mean.npy
  debiased-sinkhorn divergence a.png b.png
  debiased-sinkhorn conform -- python3 adapter.py
  debiased-sinkhorn average --help

Exit codes: 0 fine, 1 a cross-check failed, 2 bad input, 3 not converged (the last iterate is still written),
4 verify or certify found only a conditional bound.`

/** Runs the command line `argv`, which holds the arguments alone. */
export async function runCommand(argv: readonly string[], streams: Streams, clock?: Clock): Promise<ExitCode> {
  const terminal = terminalOn(streams, clock)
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
  for (const add of await Promise.all(commandsFor(argv).map(([, load]) => load())))
    add(program, terminal, (finished) => (code = finished))
  try {
    await program.parseAsync(argv, { from: 'user' })
    return code
  } catch (thrown) {
    if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? Exit.fine : Exit.badInput
    // It brings fp-ts, which takes longer to load than all the rest of --version.
    const { refusalOf } = await import('../measures/errors.js')
    complain(terminal, refusalOf(thrown).message)
    return Exit.badInput
  } finally {
    terminal.status()
  }
}
