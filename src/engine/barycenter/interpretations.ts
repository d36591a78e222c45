// A cost with infinite or big-M entries can be interpreted in several ways, according to which entries count as
// forbidden moves. Each interpretation is a problem with finite costs, which the solvers can take.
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
import type { Vector } from '../../measures/checks.js'
import { invalid, refuse, type Refusal } from '../../measures/errors.js'
import type { Measure } from '../../measures/measure.js'
import type { Support } from '../../measures/support.js'
import { tabulate } from '../../measures/vectors.js'
import { objectiveOf } from '../objectives/objectives.js'
import type { Accuracy } from '../run/accuracy.js'
import { scoped } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { ParsedOptions } from './options.js'
import { problemFrom, type Input, type Problem } from './problem.js'

/**
 * The penalty on an input's forbidden moves is divided by its weight, so that it outweighs the other inputs' costs.
 * A smaller limit would enforce the moves of lighter inputs, but their penalties would swamp the costs in float64.
 */
const LEAST_WEIGHT = 1e-6

/** A mass below this is far under the round-off of any marginal, so removing it changes no bound. */
const NEGLIGIBLE_MASS = 1e-18

export interface Interpretation {
  readonly problem: Problem
  /** None if every entry is a cost like any other. */
  readonly forbidden?: PricedForbiddenMoves
  /** The barycenter's cells that some input cannot reach. */
  readonly closed?: readonly boolean[]
  /** Set if the earlier interpretations are infeasible: the error to report if paying the big-M costs also fails. */
  readonly refusal?: Refusal
}

function withPenalties(base: Problem, forbidden: PricedForbiddenMoves): Interpretation {
  const { matrix, from } = forbidden
  // Damping rewards spreading the mass, even by a forbidden move, so the penalty has to outweigh that too.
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

function unreachableIn({ problem, forbidden, closed = [] }: Interpretation): string | undefined {
  const reachable = tabulate(closed.length, (j) => +!closed[j])
  for (const { masses, index } of problem.inputs) {
    const row = forbidden ? firstShutIn(forbidden, 'row', masses, reachable) : -1
    if (row >= 0) return `the mass in cell ${row} of measures[${index}] has no cell to go to that every input can reach`
  }
  return undefined
}

/**
 * The interpretations of a problem's cost, to be tried in turn. A huge finite entry forbids its move if the move can be
 * avoided, and is paid if not. Resume the generator with the reason why the last interpretation is infeasible.
 */
export function* interpretationsOf(
  measures: readonly Measure[],
  support: Support | undefined,
  options: ParsedOptions,
  isExact = false,
): Generator<Interpretation, never, string> {
  const { method, rho, epsilon, cost } = options
  let refusal: Refusal | undefined
  const interpretations = rho === undefined ? forbiddenMovesIn(cost, isExact ? 0 : epsilon) : []
  for (const forbidden of interpretations) {
    if (objectiveOf({ method }).isDebiased && !allowsStaying(forbidden)) {
      if (forbidden.from < Infinity) continue
      invalid('debiasing needs every cell to be allowed to stay, but the diagonal of cost holds Infinity')
    }
    const base = problemFrom(measures, support, { ...options, cost: priced(forbidden, detourPrice(forbidden)) })
    const interpretation = withPenalties(base, forbidden)
    const infeasible = noPlan(forbidden, unreachableIn(interpretation) ?? (yield { ...interpretation, refusal }))
    if (forbidden.from / epsilon > MAX_COST_OVER_EPSILON) refuse(infeasible.kind, infeasible.message)
    if (!isExact && isPastPaying(forbidden, epsilon)) refusal = infeasible
  }
  yield { problem: problemFrom(measures, support, options), refusal }
  throw new Error('a cost that forbids no move has a plan')
}

/** A barycenter without the tiny masses that a finite penalty leaves in cells that some input cannot reach. */
export const withinReach = ({ closed }: Interpretation, masses: Float64Array): Float64Array =>
  closed ? masses.map((mass, j) => (closed[j] && mass < NEGLIGIBLE_MASS ? 0 : mass)) : masses

/** The most mass of any input that has no allowed way to this barycenter. */
export function mostInfeasible({ problem, forbidden }: Interpretation, masses: Vector): { mass: number; input: Input } {
  return problem.inputs
    .map((input) => ({ mass: forbidden ? feasibilityOf(forbidden, input.masses, masses).infeasibleMass : 0, input }))
    .reduce((worst, next) => (next.mass > worst.mass ? next : worst))
}

/** Why an interpretation is infeasible, if its solution leaves more mass without an allowed move than its residual explains. */
function obstacleIn(
  { forbidden }: Interpretation,
  { mass, input }: ReturnType<typeof mostInfeasible>,
  residual: number,
): string | undefined {
  if (mass <= residual + ROUNDING_OF_MASS) return undefined
  if (input.weight < LEAST_WEIGHT && forbidden && isPastPaying(forbidden, input.geometry.epsilon)) {
    refuse(
      'Unsupported',
      `the forbidden moves of measures[${input.index}] hold the barycenter back, and its weight ${input.weight} is too ` +
        `small for float64 to enforce that; make it 0, or at least ${LEAST_WEIGHT}`,
    )
  }
  return `there is no measure that every input can reach, and ${mass.toPrecision(3)} of measures[${input.index}] cannot reach the best one`
}

/** What a solver returns for one interpretation. */
interface Attempt {
  readonly masses: Float64Array
  readonly accuracy: Accuracy
  /** The infeasible mass that its marginal residual can account for. */
  readonly residualMass: number
}

/** Solves one interpretation after another, until one has plans that avoid its forbidden moves or a solve falls short. */
export function* overInterpretations<A extends Attempt>(
  run: Run,
  interpretations: ReturnType<typeof interpretationsOf>,
  interpretation: Interpretation,
  solve: (problem: Problem) => Steps<A>,
): Steps<A & { readonly interpretation: Interpretation }> {
  const attempt = yield* scoped(run, () => solve(interpretation.problem))
  const { accuracy, residualMass } = attempt
  const masses = withinReach(interpretation, attempt.masses)
  const obstacle = run.hasConverged(accuracy)
    ? obstacleIn(interpretation, mostInfeasible(interpretation, masses), residualMass)
    : undefined
  if (obstacle !== undefined)
    return yield* overInterpretations(run, interpretations, interpretations.next(obstacle).value, solve)
  return { ...attempt, masses, interpretation }
}
