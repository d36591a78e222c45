import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import { nonBlocking } from '../../executors/non-blocking.js'
import { wasm } from '../../executors/wasm/wasm.js'
import type { Cost } from '../../geometry/cost.js'
import { ROUNDING_OF_MASS } from '../../geometry/forbidden.js'
import { isGiven } from '../../geometry/geometry.js'
import { checkFlag, checkPositive, isRecord, type Vector } from '../../measures/checks.js'
import type { SolverError } from '../../measures/errors.js'
import type { Witness } from '../../proof/format.js'
import { barycenterNumbers, type Problem } from '../barycenter/problem.js'
import type { Accuracy } from '../run/accuracy.js'
import { checkExecution, drive, EXECUTION_KEYS, type Execution, type Job, type Verdict } from '../run/driver.js'
import { done, loop, read, scoped } from '../run/loop.js'
import type { ProofOption } from '../run/proofs.js'
import { awaited, type Run, type Steps } from '../run/run.js'
import { firstArcs } from './first-arcs.js'
import { CAP_MARGIN, capsOf, finiteRangeOf, isOnALine, networkOf, type Network } from './network.js'
import { cappedMass, greatestUsedCost, planCost } from './plan-cost.js'
import { price, type Solved } from './pricing.js'
import { loadHighs, Program } from './program.js'
import { byQuantiles } from './quantiles.js'
import { exactWitness, movesOf, type Move } from './witness.js'

/** Here an iteration is one linear program, and the executor only finds the arcs to start with. */
export interface ExactOptions extends Execution, ProofOption {
  /** Default ‖x − y‖². */
  readonly cost?: Cost
  /** A `Right` has a `gap` of at most this share of max C − min C. Default 1e-9, or what rounding allows. */
  readonly tolerance?: number
}

export const EXACT_KEYS = ['cost', 'tolerance', 'proof', ...EXECUTION_KEYS] as const

export interface Bracket extends Accuracy, Pick<Network, 'least' | 'unit' | 'scale'> {
  readonly masses: Float64Array
  readonly upper: number
  readonly lower: number
  readonly gap: number
  readonly marginalError: number
  /** The linear program saw no cost further than this above `least`. */
  readonly cap: number
  /** Those behind `lower`, on each input's occupied cells: in units of the cost, and times the input's weight. */
  readonly potentials: readonly Float64Array[]
  /** The greatest cost above `least` that the plans use. */
  readonly usedCost: number
  readonly witness?: Witness
  /** The plan of the kth input. */
  moves(k: number): Move[]
}

/**
 * The most Sinkhorn iterations spent on choosing the first arcs. More give better arcs, and so fewer rounds of pricing.
 */
const ENTROPIC_SWEEPS = 2000
/**
 * How accurately a linear program is solved, in the network's unit of cost. Further rounds cannot close a smaller gap.
 */
const PROGRAM_ACCURACY = 1e-12
/**
 * Costs that range over this many times the greatest one in use hide digits of the others. A smaller ratio keeps more
 * digits, but caps the costs and solves again more often.
 */
const UNUSED_RATIO = 1e4

/** Solves on a few arcs, prices all the others, adds those that would help, and goes round again. */
function* generateColumns(run: Run, problem: Problem, network: Network): Steps<Solved> {
  const highs = yield* awaited(loadHighs())
  const arcs = yield* scoped(run, () => firstArcs(run.aside(1e-3, ENTROPIC_SWEEPS), problem, network))
  const program = new Program(highs, network)
  try {
    program.add(arcs)
    return yield* loop(
      run,
      (): Partial<Solved> => ({}),
      function* ({ best: known }) {
        const solution = program.solve()
        const { arcs: wanted, ...bound } = price(network, solution)
        const best = !known || bound.lower > known.lower ? { ...bound, potentials: solution.potentials } : known
        const gap = planCost(network, solution, network.cap).upper - best.lower
        // With a cap the unit is far above the costs that are used, and the tolerance is to be a share of those.
        const scale = network.cap < Infinity ? greatestUsedCost(network, solution) : 1
        const relativeGap = gap / Math.min(1, network.scale / network.unit, scale)
        run.report({ reached: relativeGap })
        const isReached = run.hasReached(relativeGap)
        // A read gives the event loop its turn, so that a signal can fire.
        yield* read(run, [])
        run.countSweep()
        return isReached || run.stopped || program.add(wanted) === 0 ? done({ solution, best }) : { best }
      },
    )
  } finally {
    program.dispose()
  }
}

/** There is no result if the solution moves mass at a cost that was capped. */
function* solveWithCap(
  run: Run,
  problem: Problem,
  target: Vector | undefined,
  cap: number,
): Steps<Bracket | undefined> {
  const network = networkOf(problem, target, cap)
  const { solution, best } = isOnALine(problem)
    ? byQuantiles(problem, network)
    : yield* generateColumns(run, problem, network)
  // A cap only lowers costs, so a solution that never meets it is the true one.
  if (cappedMass(network, solution) > ROUNDING_OF_MASS) return undefined

  const { least, unit, scale, costError } = network
  const plans = planCost(network, solution)
  const errorOf = (bound: number) => costError + 16 * Number.EPSILON * (Math.abs(least) + unit * Math.abs(bound))
  const error = errorOf(plans.upper)
  const [upper, lower] = [least + unit * plans.upper + error, least + unit * best.lower - errorOf(best.lower)]
  const gap = (upper - lower) * (1 + Number.EPSILON)
  const roundOff = (2 * error + unit * (plans.roundOff + best.roundOff + PROGRAM_ACCURACY)) / scale
  const witness = run.terms.keepsWitness ? exactWitness(problem, network, solution.flows, best.potentials) : undefined
  const { marginalError } = plans
  const moves = (k: number) => movesOf(network, solution.flows, k)
  const potentials = best.potentials.map((f) => f.map((x) => unit * x))
  const sizes = { least, unit, scale, cap, potentials, usedCost: unit * greatestUsedCost(network, solution) }
  return {
    masses: solution.masses,
    marginalError,
    upper,
    lower,
    gap,
    reached: gap / scale,
    roundOff,
    witness,
    moves,
    ...sizes,
  }
}

/** The least Σ w W(α_k, ·) from both sides: at `target`, or over all measures. */
export function* solveExactly(
  run: Run,
  problem: Problem,
  target: Vector | undefined,
  caps = capsOf(problem),
): Steps<Bracket> {
  const first = yield* solveWithCap(run, problem, target, caps[0] ?? Infinity)
  if (!first) return yield* solveExactly(run, problem, target, caps.slice(1))
  const { usedCost, unit } = first
  // Large costs of every size leave no gap to put a cap in, but the solution shows which of them are not needed.
  if (!isGiven(problem.geometry) || run.stopped || !(usedCost > 0 && UNUSED_RATIO * usedCost < unit)) return first
  const second = yield* solveWithCap(run, problem, target, CAP_MARGIN * usedCost)
  return second && !run.stopped && second.lower >= first.lower ? second : first
}

export function exactJob<A>(
  problem: Problem,
  target: Vector | undefined,
  { tolerance, proof }: ExactOptions,
  solve: (run: Run) => Steps<readonly [A, Bracket]>,
): Job<A> {
  // It refuses a problem that is too large.
  if (!isOnALine(problem)) networkOf(problem, target)
  return {
    tolerance: checkPositive('tolerance', tolerance ?? 1e-9),
    defaultTolerance: tolerance === undefined ? 1e-9 : undefined,
    keepsWitness: checkFlag('proof', proof),
    numbers: barycenterNumbers(problem),
    *solve(run): Steps<Verdict<A>> {
      const [result, bracket] = yield* solve(run)
      // The solver aims at a share of the allowed costs' range. A tolerance that was asked for is met by that of all costs.
      const isFinal = tolerance !== undefined && !run.stopped
      const { roundOff, reached: ofAllowed } = bracket
      const reached = isFinal ? bracket.gap / Math.max(bracket.scale, finiteRangeOf(problem)) : ofAllowed
      const stall = `the linear programs are solved to about ${PROGRAM_ACCURACY}; raise tolerance`
      return { result, reached, roundOff, unit: 'linear programs', stall }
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
