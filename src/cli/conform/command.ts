import { existsSync } from 'node:fs'
import { extname } from 'node:path'
import type { Command } from 'commander'
import { planOf, type ConformOptions } from '../../crosscheck/conform/options.js'
import type { ConformReport } from '../../crosscheck/conform/report.js'
import { runPlan } from '../../crosscheck/conform/run.js'
import { SETS, type SetName } from '../../crosscheck/conform/vector.js'
import { about, checkWritable, writeWhole } from '../../io/files.js'
import { invalid } from '../../measures/errors.js'
import { positive, wholeNumber } from '../flags.js'
import { Exit, type ExitCode, type Terminal } from '../terminal.js'
import { Conversation } from './conversation.js'
import { junitOf } from './junit-report.js'
import { failureLines, summary } from './text-report.js'

const EXAMPLES = `
Examples:
  debiased-sinkhorn conform -- python3 adapter.py
  debiased-sinkhorn conform --set all --report conform.xml -- ./solver --stdin
  debiased-sinkhorn conform --only barycenter/debiased --skip matrix -- julia adapter.jl
  debiased-sinkhorn conform --random 500 --seed 7 -- python3 adapter.py

The command reads one JSON request a line and writes one reply a line, as "debiased-sinkhorn solve" does.
A reply {"error":{"kind":"Unsupported"}} skips a vector. Start from adapters/pot.py in this package.

Sets: core (a plain float64 solver passes), strict (underflow, tight tolerances), large (images, volumes, clouds),
refusals (bad input), and damped, unbalanced and circles (the fields damping, rho and periods; all skips each for an
adapter that takes no notice of its field).
Names read set/task/variant/support/case, as in core/barycenter/ibp/grid/empty-bins.

Exit codes: 0 passed, 1 something failed or everything was skipped, 2 bad usage or the command cannot start.`

interface ConformFlags extends Omit<ConformOptions, 'sets'> {
  readonly set?: readonly string[]
  readonly report?: readonly string[]
  readonly json?: boolean
}

const jsonOf = (report: ConformReport) => `${JSON.stringify(report)}\n`

const WRITERS: Readonly<Record<string, typeof jsonOf | undefined>> = { '.json': jsonOf, '.xml': junitOf }

/** Checks the path now, so that no run is wasted. */
const openReport = (path: string, command: readonly string[]) =>
  about(path, () => {
    const encode = WRITERS[extname(path).toLowerCase()] ?? invalid('a report must end in .json, or in .xml for JUnit')
    checkWritable(path, command.filter(existsSync))
    return (report: ConformReport) => about(path, () => writeWhole(path, encode(report)))
  })

async function run({ stdout }: Terminal, command: string[], flags: ConformFlags): Promise<ExitCode> {
  const { set, report: paths = [], json, ...options } = flags
  const sets = set?.flatMap((name) => (name === 'all' ? SETS : [name as SetName]))
  const linesFor = failureLines()
  const plan = {
    ...planOf({ ...options, sets }, (result) => json || stdout.write(linesFor(result))),
    optional: SETS.filter((name) => !set?.includes(name)),
  }
  const writers = paths.map((path) => openReport(path, command))
  const conversation = new Conversation(command, plan.timeout)
  const report = await runPlan((request) => conversation.ask(request), plan).finally(() => conversation.end())
  stdout.write(json ? jsonOf(report) : summary(report, command))
  for (const write of writers) write(report)
  return report.ok ? Exit.fine : Exit.checkFailed
}

const repeated = (text: string, earlier: readonly string[] = []) => [...earlier, text]
const listed = (text: string, earlier: readonly string[] = []) => [...earlier, ...text.split(',').filter(Boolean)]

export function addConform(program: Command, terminal: Terminal, finish: (code: ExitCode) => void): void {
  program
    .command('conform')
    .description('test another implementation, and say what is wrong with it')
    .usage('[options] -- <command...>')
    .argument('<command...>', 'the adapter to run, with its arguments')
    .option('--set <name,…>', `${SETS.join(', ')} or all (default: core)`, listed)
    .option('--only <text,…>', 'run just the vectors whose names contain one of these', listed)
    .option('--skip <text,…>', 'leave out those whose names contain one of these', listed)
    .option('--timeout <seconds>', 'the wait for one reply, start-up included (default: 20)', positive)
    .option('--random <count>', 'try random requests in place of the vectors, and shrink a failure', wholeNumber(1))
    .option('--seed <n>', 'of the random requests (default: 1)', wholeNumber(0))
    .option('--report <file>', 'write a .json report, or a JUnit .xml one; may be repeated', repeated)
    .option('--json', 'print the JSON report, for scripts')
    .addHelpText('after', EXAMPLES)
    .action(async (command: string[], flags: ConformFlags) => finish(await run(terminal, command, flags)))
}
