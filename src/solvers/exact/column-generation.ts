import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import { nonBlocking } from '../../executors/non-blocking.js'
import { wasm } from '../../executors/wasm/wasm.js'
import type { Cost } from '../../geometry/cost.js'
import { checkPositive, isRecord, type Vector } from '../../measures/checks.js'
import type { SolverError } from '../../measures/errors.js'
import { barycenterNumbers, type Problem } from '../barycenter/problem.js'
import { checkExecution, drive, EXECUTION_KEYS, type Execution, type Job, type Verdict } from '../driver.js'
import { Run, settled, type Steps } from '../run.js'
import { firstArcs } from './first-arcs.js'
import { capsOf, networkOf, type Network } from './network.js'
import { price } from './pricing.js'
import { loadHighs, Program } from './program.js'

/** Here an iteration is one linear program, and the executor only finds the arcs to start with. */
export interface ExactOptions extends Execution {
  /** Default ‖x − y‖². */
  readonly cost?: Cost
  /** A `Right` has a `gap` of at most this share of max C − min C. Default 1e-9. */
  readonly tolerance?: number
}

export const EXACT_KEYS = ['cost', 'tolerance', ...EXECUTION_KEYS] as const

export interface Bracket {
  readonly masses: Float64Array
  readonly upper: number
  readonly lower: number
  readonly gap: number
  readonly dearMass: number
}

const ENTROPIC_SWEEPS = 2000
const ROUNDING_OF_MASS = 1e-15

/** Solves on a few arcs, prices all the others, adds those that would help, and goes round again. */
function* generateColumns(run: Run, problem: Problem, network: Network, signal: Execution['signal']): Steps<Bracket> {
  const highs = yield* settled(loadHighs())
  const arcs = yield* firstArcs(
    new Run(run.workspace, 1e-3, { maxIterations: ENTROPIC_SWEEPS, signal }),
    problem,
    network,
  )
  const program = new Program(highs, network)
  try {
    program.add(arcs)
    for (let best = -Infinity; ;) {
      const solution = program.solve()
      const prices = price(network, solution)
      best = Math.max(best, prices.lower)
      // Two bounds that meet can cross by rounding.
      run.reached = Math.max(solution.upper - best, 0)
      // A read gives the event loop its turn, so that a signal can fire.
      yield* run.read([])
      run.countSweep()
      if (run.reached <= run.tolerance || run.stopped || program.add(prices.arcs) === 0) {
        const [upper, gap] = [network.least + network.range * solution.upper, network.range * run.reached]
        return { masses: solution.masses, upper, lower: upper - gap, gap, dearMass: solution.dearMass }
      }
    }
  } finally {
    program.dispose()
  }
}

export function exactJob<A>(
  problem: Problem,
  target: Vector | undefined,
  { tolerance = 1e-9, signal }: ExactOptions,
  resultOf: (bracket: Bracket, run: Run) => A,
): Job<A> {
  const network = networkOf(problem, target)
  return {
    tolerance: checkPositive('tolerance', tolerance),
    numbers: barycenterNumbers(problem),
    *solve(run): Steps<Verdict<A>> {
      let bracket: Bracket | undefined
      for (const cap of capsOf(problem)) {
        const capped = yield* generateColumns(run, problem, networkOf(problem, target, cap), signal)
        // A cap only lowers costs, so a solution that never meets it is the true one.
        if (capped.dearMass > ROUNDING_OF_MASS) continue
        bracket = capped
        break
      }
      bracket ??= yield* generateColumns(run, problem, network, signal)
      const stall = 'the linear programs are solved to about 1e-12; raise tolerance'
      return { result: resultOf(bracket, run), reached: run.reached, unit: 'linear programs', stall }
    },
  }
}

/** `drive`, but always as a task, since HiGHS has to be loaded. */
export function driveAsTask<A>(options: ExactOptions, prepare: () => Job<A>): TaskEither<SolverError<A>, A> {
  const given: Execution = isRecord(options) ? options : {}
  return drive({ ...given, executor: nonBlocking(given.executor ?? wasm) }, () => {
    checkExecution(given)
    return prepare()
  })
}
