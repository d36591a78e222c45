// The options that several commands share, and how their text is read.
import { InvalidArgumentError, Option, type Command } from 'commander'
import { EXECUTOR_NAMES, type ExecutorName } from '../dispatch/executors.js'
import { COMMAS, type ReadOptions } from '../io/array.js'
import type { Periods } from '../measures/support.js'

export interface InputFlags extends ReadOptions {
  readonly extents?: number[][]
  readonly periods?: Periods
  /** A file. */
  readonly cost?: string
  /** With this, masses are taken as the files have them. */
  readonly rho?: number
}

export interface SolveFlags {
  readonly epsilon?: number
  readonly power?: number
  readonly tolerance?: number
  readonly maxIterations?: number
  readonly executor: ExecutorName
  readonly threads?: number
  readonly json?: boolean
}

export interface ProblemFlags<Method> extends InputFlags, SolveFlags {
  readonly method: Method
  readonly damping?: number
  readonly weights?: number[]
}

function number(text: string): number {
  if (/^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(text) && Number.isFinite(Number(text))) return Number(text)
  throw new InvalidArgumentError(`"${text}" is not a number such as 0.002 or 2e-3.`)
}

export function positive(text: string): number {
  if (number(text) > 0) return Number(text)
  throw new InvalidArgumentError('It must be above 0.')
}

function notNegative(text: string): number {
  if (number(text) >= 0) return Number(text)
  throw new InvalidArgumentError('It must be 0 or more.')
}

export const wholeNumber =
  (least: number) =>
  (text: string): number => {
    if (Number.isSafeInteger(number(text)) && Number(text) >= least) return Number(text)
    throw new InvalidArgumentError(`It must be a whole number of at least ${least}.`)
  }

function extents(text: string): number[][] {
  const pairs = text.split(',').map((pair) => pair.split(':').map(number))
  if (pairs.every((pair) => pair.length === 2 && pair[0] !== pair[1])) return pairs
  throw new InvalidArgumentError('Write FIRST:LAST for each axis, two different numbers, as in 0:1,0:2.')
}

function periods(text: string): Periods {
  const words = text.split(',').map((word) => word.trim())
  if (words.every((word) => /^(none|null)$/.test(word) || Number(word) > 0))
    return words.map((word) => (Number(word) > 0 ? number(word) : null))
  throw new InvalidArgumentError('Write a period above 0, or none, for each axis, as in 360 or none,24.')
}

function yesOrNo(text: string): boolean {
  if (text === 'yes' || text === 'no') return text === 'yes'
  throw new InvalidArgumentError('Write yes or no.')
}

export const withInputFlags = (command: Command): Command =>
  command
    .optionsGroup('Reading files:')
    .option(
      '--extents <a:b,…>',
      'first and last coordinate of each axis, or one pair for all (default: square cells, longest axis 0:1)',
      extents,
    )
    .option(
      '--periods <t,…>',
      'for each axis its period, or none, as in 360 or none,24; cells with no positions go round it evenly',
      periods,
    )
    .option('--invert', 'in images, dark is mass')
    .option('--header <yes|no>', "whether a table's first row holds names (default: judge by the look)", yesOrNo)
    .option('--index <yes|no>', 'the same for its first column', yesOrNo)
    .option('--positions <yes|no>', "whether its first column holds the bins' positions", yesOrNo)
    .option('--totals <yes|no>', 'whether a row or column called Total is one, and is left out', yesOrNo)
    .addOption(new Option('--comma <what>', 'what a comma between digits is').choices(COMMAS))
    .option('--columns <a,b,…>', 'the columns to read, by name or by number (default: all but ids and text)', (text) =>
      text.split(','),
    )
    .option('--by-column', 'each column is a measure')
    .option('--sheet <name>', 'the name or number of the sheet to read in an .xlsx file')
    .option('--missing-as-zero', 'NaN, NA and empty cells hold no mass (default: they are refused)')
    .option('--skip-empty', 'an empty row among the bins is none of them')
    .option('--cost <file>', 'a matrix of costs, with a row for each cell of an input, in place of distances')

export const withSolveFlags = (
  command: Command,
  toleranceHelp: string,
  epsilonHelp = '0.002 × the cost across the longest axis',
): Command =>
  command
    .optionsGroup('Solving:')
    .option('--epsilon <e>', `regularisation, in units of the cost (default: ${epsilonHelp})`, positive)
    .option(
      '--power <p>',
      'the cost is distance^p, 0 < p ≤ 2 (default: 2, the only power that is fast on grids)',
      positive,
    )
    .option('--tolerance <t>', toleranceHelp, positive)
    .option('--max-iterations <n>', 'sweeps allowed (default: 100000)', wholeNumber(1))
    .addOption(new Option('--executor <name>', 'where the arithmetic runs').choices(EXECUTOR_NAMES).default('wasm'))
    .option('--threads <n>', 'for wasm (default: one for each core)', wholeNumber(1))
    .option('--json', 'print one JSON object, for scripts')

export const withCloudFlags = (command: Command, pointsHelp: string): Command =>
  command
    .option('--points', pointsHelp)
    .option(
      '--mass <column>',
      'with --points: the name or number of the column of masses (default: one named mass or weight)',
    )

export const withRhoFlag = (command: Command): Command =>
  command.option(
    '--rho <ρ>',
    'keep the masses as they are, and drop what would cost over about 2ρ to move (default: scale each to mass 1)',
    positive,
  )

export const withProofFlag = (command: Command): Command =>
  command.option('--proof <file>', 'also write a self-contained proof, which the verify command checks')

export const methodOption = (methods: readonly string[], help: string): Option =>
  new Option('--method <name>', help).choices(methods).default('debiased')

/** `defaults` says in words what a command's own are. */
export const withProblemFlags = (
  command: Command,
  methods: readonly string[],
  defaults: { epsilon?: string; damping?: string } = {},
): Command =>
  withSolveFlags(
    withInputFlags(command).option('--stack', "each file's first axis lists measures"),
    'the objective is within t × epsilon of the least (default: 1e-4, or 1e-9 for ibp, as far as rounding allows)',
    defaults.epsilon,
  )
    .addOption(methodOption(methods, 'the divergence to average under'))
    .option(
      '--damping <λ>',
      `a little entropy on the result, which stops its ringing (default: ${defaults.damping ?? '0; try 0.03'})`,
      notNegative,
    )
    .option('--weights <w,…>', 'one for each input, in proportion, as in 1,3 (default: equal)', (text) =>
      text.split(',').map(number),
    )
