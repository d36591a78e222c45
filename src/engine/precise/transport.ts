// The last steps of a transport problem, and its bounds, where float64 cannot prove enough.
import type { Geometry } from '../../geometry/geometry.js'
import type { Vector } from '../../measures/checks.js'
import { occupiedCells } from '../../measures/occupied.js'
import { sumOver } from '../../measures/vectors.js'
import type { Accuracy } from '../run/accuracy.js'
import type { Run, Steps } from '../run/run.js'
import { ONE, precise, scale, subtract } from './double-double.js'
import { refinePlans, type PreciseIteration } from './newton.js'
import {
  entriesOf,
  largestOf,
  meanOf,
  preciseMeasure,
  precisePlan,
  pushedBy,
  rowTermOf,
  scaledPlan,
  type ScaledPlan,
} from './plans.js'
import { conditionalSlackOf, infeasibilityOf } from './infeasibility.js'

export interface BalancedProblem {
  readonly geometry: Geometry
  readonly alpha: Vector
  readonly beta: Vector
  readonly tolerance: number
}

export interface RefinedTransport {
  readonly value: number
  readonly errorBound: number
  /** If `errorBound` is for a first measure within this of α in L1, because no plan from α avoids the forbidden moves. */
  readonly massChange?: number
  readonly marginals: Accuracy
  /** Unless the plan is too large to write out. */
  readonly transportCost?: number
  /** The plan that has those marginals, with a row for each cell of α. */
  plan(): Float64Array[]
}

/** A change of a measure by round-off moves its entropy by less than this for each unit of mass. */
const ENTROPY_SLOPE = 750
/** An error of this share of the range of the allowed costs is ordinary, and not worth a condition to avoid. */
const ORDINARY_ERROR = 1e-9

/** KL(π̂ | π), and how far α has to change if that is what makes it small. */
function chosenInfeasibility(
  scaled: ScaledPlan,
  beta: Vector,
  paid: number,
): { infeasibility: number; massChange?: number } {
  const { geometry } = scaled.plan
  if (geometry.kind !== 'matrix' || !geometry.forbidden) return { infeasibility: paid }
  const [{ least, range }, { epsilon }] = [geometry.forbidden, geometry]
  const nearby = paid <= ORDINARY_ERROR * (1 + range / epsilon) ? undefined : conditionalSlackOf(scaled, beta)
  if (!nearby) return { infeasibility: paid }
  // The change moves the dual objective, and α's own term in S_ε.
  const slope = largestOf(scaled.logA) + 3 * ENTROPY_SLOPE + (Math.abs(least) + range) / epsilon
  const infeasibility = nearby.infeasibility + nearby.massChange * slope
  return infeasibility < paid / 2 ? { infeasibility, massChange: nearby.massChange } : { infeasibility: paid }
}

/** `logA` is a float64 solution on the occupied cells of α. Steps are taken only if its marginals miss the tolerance. */
export function* refinedTransport(run: Run, problem: BalancedProblem, logA: Vector): Steps<RefinedTransport> {
  const { geometry, alpha, beta, tolerance } = problem
  const [rowCells, columnCells] = [alpha, beta].map(occupiedCells)
  const plan = precisePlan(geometry, alpha, columnCells)
  const columns = preciseMeasure(Array.from(columnCells, (cell) => beta[cell]))
  const iteration: PreciseIteration = {
    weights: [ONE],
    exponent: 0,
    sweep: ([rows]) => ({
      plans: [scaledPlan(plan, rows, pushedBy(plan, rows), columns.logs)],
      logColumns: columns.logs,
    }),
  }
  const start = iteration.sweep([Array.from(logA, precise)])
  const [scaled] = (yield* refinePlans(run, iteration, start, tolerance)).plans
  const dual = subtract(
    rowTermOf(plan, scaled.logA),
    meanOf(columns, (j) => scaled.pushed[j]),
  )

  const { epsilon } = geometry
  const paid = infeasibilityOf(scaled, beta)
  const { infeasibility, massChange } = chosenInfeasibility(scaled, beta, paid.infeasibility)
  const error = (1 + 4 * Number.EPSILON) * epsilon * (infeasibility + 2 * scaled.roundOff + plan.kernel.costError)
  const [value] = scale(dual, epsilon)
  const width = columnCells.length
  const masses = paid.entries?.masses
  return {
    value,
    errorBound: error + Number.EPSILON * Math.abs(value) + Number.MIN_VALUE,
    massChange,
    // Whatever is left is due to round-off, unless the run was cancelled.
    marginals: { reached: scaled.marginalError, roundOff: run.stopped === 'cancelled' ? 0 : scaled.marginalError },
    transportCost:
      masses &&
      epsilon *
        sumOver(masses.length, (e) => masses[e] && masses[e] * plan.kernel.rough(Math.floor(e / width), e % width)),
    plan() {
      const entries = masses ?? entriesOf(plan.kernel, scaled.logA, scaled.logB, [...columnCells.keys()]).masses
      const rows = Array.from(alpha, () => new Float64Array(beta.length))
      entries.forEach((mass, e) => (rows[rowCells[Math.floor(e / width)]][columnCells[e % width]] = mass))
      return rows
    },
  }
}
