// A barycenter problem whose cost forbids moves, as problems that the solvers can take.
import { checkCost } from '../../geometry/cost.js'
import { feasibilityOf, firstShutIn } from '../../geometry/feasibility.js'
import {
  allowsStaying,
  detourPrice,
  ENTROPY_PRICE,
  isPastPaying,
  noPlan,
  priced,
  ROUNDING_OF_MASS,
  forbiddenMovesIn,
  within,
  type PricedForbiddenMoves,
} from '../../geometry/forbidden.js'
import { geometryOf, MAX_COST_OVER_EPSILON } from '../../geometry/geometry-of.js'
import type { Geometry } from '../../geometry/geometry.js'
import { checkPositive, type Vector } from '../../measures/checks.js'
import { invalid, refuse, type Refusal } from '../../measures/errors.js'
import type { Measure } from '../../measures/measure.js'
import type { Support } from '../../measures/support.js'
import { tabulate } from '../../measures/vectors.js'
import type { Accuracy } from '../run/accuracy.js'
import { scoped } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { checkProblem, type Input, type Problem, type ProblemOptions } from './problem.js'

/** An input's walls have to outweigh all the others' costs, and float64 cannot hold a price of more than this many detours. */
const LEAST_WEIGHT = 1e-6

/** Far under the rounding of any marginal. */
const TRACE = 1e-18

export interface Reading {
  readonly problem: Problem
  /** None if every entry is a cost like any other. */
  readonly forbidden?: PricedForbiddenMoves
  /** The barycenter's cells that some input cannot reach. */
  readonly closed?: readonly boolean[]
  /** Set if the readings before this one leave no plan: the answer if paying for the walls fails too. */
  readonly refusal?: Refusal
}

function readingWithout(base: Problem, forbidden: PricedForbiddenMoves): Reading {
  const { matrix, from } = forbidden
  // Damping pays for spreading the mass, through a wall too.
  const penalty = 2 * matrix[0].length * (forbidden.stepPrice + ENTROPY_PRICE * base.damping * base.geometry.epsilon)
  const binding = base.inputs.filter(({ weight }) => weight * from >= 4 * base.inputs.length * penalty)
  const closed = Array.from(matrix[0], (_, j) =>
    binding.some(({ masses }) => matrix.every((row, i) => masses[i] === 0 || row[j] >= from)),
  )
  const geometries = new Map<number, Geometry>()
  const inputs = base.inputs.map((input) => {
    // By powers of two, so that inputs of like weight share their tables.
    const factor = 2 ** Math.ceil(-Math.log2(Math.max(input.weight, LEAST_WEIGHT)))
    const { rows, columns, epsilon } = input.geometry
    const geometry =
      geometries.get(factor) ??
      within(forbidden, geometryOf(rows, columns, priced(forbidden, factor * penalty, closed), epsilon))
    geometries.set(factor, geometry)
    return { ...input, geometry }
  })
  return { problem: { ...base, inputs, geometry: within(forbidden, base.geometry) }, forbidden, closed }
}

function shutIn({ problem, forbidden, closed = [] }: Reading): string | undefined {
  const open = tabulate(closed.length, (j) => +!closed[j])
  for (const { masses, index } of problem.inputs) {
    const row = forbidden ? firstShutIn(forbidden, 'row', masses, open) : -1
    if (row >= 0) return `the mass in cell ${row} of measures[${index}] has no cell to go to that every input can reach`
  }
  return undefined
}

/**
 * The ways to read a problem's cost, to be tried in turn. A huge finite entry forbids its move if the move can be
 * avoided, and is paid if not. Resume it with the reason why the last reading has no plan.
 */
export function* readingsOf(
  measures: readonly Measure[],
  support: Support | undefined,
  options: ProblemOptions & { readonly rho?: number },
  isExact = false,
): Generator<Reading, never, string> {
  const epsilon = checkPositive('epsilon', options.epsilon)
  let refusal: Refusal | undefined
  const readings = options.rho === undefined ? forbiddenMovesIn(checkCost(options.cost), isExact ? 0 : epsilon) : []
  for (const forbidden of readings) {
    if ((options.method ?? 'debiased') === 'debiased' && !allowsStaying(forbidden)) {
      if (forbidden.from < Infinity) continue
      invalid('debiasing needs every cell to be allowed to stay, but the diagonal of cost holds Infinity')
    }
    const base = checkProblem(measures, support, { ...options, cost: priced(forbidden, detourPrice(forbidden)) })
    const reading = readingWithout(base, forbidden)
    const blame = noPlan(forbidden, shutIn(reading) ?? (yield { ...reading, refusal }))
    if (forbidden.from / epsilon > MAX_COST_OVER_EPSILON) refuse(blame.kind, blame.message)
    if (!isExact && isPastPaying(forbidden, epsilon)) refusal = blame
  }
  yield { problem: checkProblem(measures, support, options), refusal }
  throw new Error('a cost that forbids no move has a plan')
}

/** A barycenter without the traces that a finite price leaves in its closed cells. */
export const withinReach = ({ closed }: Reading, masses: Float64Array): Float64Array =>
  closed ? masses.map((mass, j) => (closed[j] && mass < TRACE ? 0 : mass)) : masses

/** The most mass of any input that has no allowed way to this barycenter. */
export function mostInfeasible({ problem, forbidden }: Reading, masses: Vector): { mass: number; input: Input } {
  return problem.inputs
    .map((input) => ({ mass: forbidden ? feasibilityOf(forbidden, input.masses, masses).infeasibleMass : 0, input }))
    .reduce((worst, next) => (next.mass > worst.mass ? next : worst))
}

/** Why a reading has no plan, if its solution leaves more than the `excused` mass without an allowed move. */
function obstacleIn(
  { forbidden }: Reading,
  { mass, input }: ReturnType<typeof mostInfeasible>,
  excused: number,
): string | undefined {
  if (mass <= excused + ROUNDING_OF_MASS) return undefined
  if (input.weight < LEAST_WEIGHT && forbidden && isPastPaying(forbidden, input.geometry.epsilon)) {
    refuse(
      'Unsupported',
      `the forbidden moves of measures[${input.index}] hold the barycenter back, and its weight ${input.weight} is too ` +
        `small for float64 to enforce that; make it 0, or at least ${LEAST_WEIGHT}`,
    )
  }
  return `there is no measure that every input can reach, and ${mass.toPrecision(3)} of measures[${input.index}] misses the best`
}

/** What a solver makes of one reading. */
interface Attempt {
  readonly masses: Float64Array
  readonly accuracy: Accuracy
  /** The mass that its marginals may have left out of place. */
  readonly excused: number
}

/** Solves one reading after another, until one has plans that avoid its forbidden moves or a solve falls short. */
export function* overReadings<A extends Attempt>(
  run: Run,
  readings: ReturnType<typeof readingsOf>,
  reading: Reading,
  solve: (problem: Problem) => Steps<A>,
): Steps<A & { readonly reading: Reading }> {
  const attempt = yield* scoped(run, () => solve(reading.problem))
  const { accuracy, excused } = attempt
  const masses = withinReach(reading, attempt.masses)
  const obstacle = run.hasConverged(accuracy)
    ? obstacleIn(reading, mostInfeasible(reading, masses), excused)
    : undefined
  if (obstacle !== undefined) return yield* overReadings(run, readings, readings.next(obstacle).value, solve)
  return { ...attempt, masses, reading }
}
