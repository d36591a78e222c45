// Plans on a coarser grid, as the guide of the true ones: the full approximation scheme of Brandt (1977). The coarse
// masses are set so that the coarse rows are off just as the fine rows are. What corrects the one then corrects the other.
import { fromLogs, meanLog, normalized, ones, over, times, type Field, type Fields } from '../../fields/algebra.js'
import type { Coarser } from '../../geometry/coarser.js'
import { geometryOf } from '../../geometry/geometry-of.js'
import { occupiedPart, pick, type Occupied } from '../../measures/occupied.js'
import { eventually, inTurn, scoped, store } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { planBetween, type Plan, type Sweep } from '../transport/plan.js'
import { transferOf, type CoarseColumns, type Transfer } from './transfer.js'

/** A coarse cell that gets less than this share of one fine cell is left out. */
const LEAST_SHARE = 1e-4
/** So is one whose mass is near underflow. */
const LEAST_MASS = 1e-200
/** A larger defect is that of a light row, which Sinkhorn's own step corrects. */
const LARGEST_LOG_DEFECT = 2

/** A cycle cuts the marginals' error some thirtyfold, so its coarse plans are solved to this share of that error. */
export const CYCLE_GAIN = 0.02
/** A coarse solve that is slower than this gains less than the next cycle would. */
export const CYCLE_SWEEPS = 200

/** A plan, and its counterpart on the coarse grid. */
export interface CoarsePlan extends Transfer {
  readonly fine: Plan
  readonly coarse: Plan
  /** `down` of the fine masses. */
  readonly shares: Float64Array
}

/** Masses on the coarse cells that lie near any fine one. */
function* coarseMasses({ down }: Pick<Transfer, 'down'>, masses: Field): Steps<Occupied> {
  const [shares, near] = [yield* down(masses, true), yield* down(ones(masses.size))]
  return occupiedPart(shares.map((mass, cell) => (near[cell] < LEAST_SHARE || mass < LEAST_MASS ? 0 : mass)))
}

export function* coarsePlanOf(run: Run, fine: Plan, rows: Coarser, columns: CoarseColumns): Steps<CoarsePlan> {
  const transfer = transferOf(run, rows, fine.rows, columns)
  const geometry = geometryOf(rows.grid, columns.grid, { power: 2 }, columns.epsilon)
  const occupied = yield* coarseMasses(transfer, fine.masses)
  // No bound rests on a coarse plan, so what its loose rows could hide is not counted.
  const coarse = { ...planBetween(run, geometry, occupied, columns.cells, fine.weight), spread: 0 }
  return { ...transfer, fine, coarse, shares: yield* transfer.down(fine.masses) }
}

/** For each plan, the coarser grids of its rows and of its columns. */
export type Sides = readonly (readonly [Coarser, Coarser])[]

/** The coarse counterparts of plans whose columns sum to `beta`, and that marginal on the coarse grid. */
export function* coarsePlansTowards(run: Run, plans: readonly Plan[], sides: Sides, beta: Field) {
  const [[, columns]] = sides
  const whole = { grid: columns.grid, cells: undefined, epsilon: plans[0].geometry.epsilon }
  const { cells, logMasses } = yield* coarseMasses(transferOf(run, columns, plans[0].columns, whole), beta)
  const coarsePlans = yield* inTurn(plans, (plan, k) => coarsePlanOf(run, plan, sides[k][0], { ...whole, cells }))
  return { coarsePlans, beta: fromLogs(logMasses()) }
}

/** a ← α / K b, from the coarse b. */
export const refinedRows = (coarsePlans: readonly CoarsePlan[], b: Fields): Steps<Fields> =>
  inTurn(coarsePlans, function* ({ fine, up }, k) {
    return over(fine.masses, yield* eventually(up(b[k])))
  })

/** The factor by which each coarse row should be off: that of the fine rows round it. */
export const defectsOf = (
  coarsePlans: readonly CoarsePlan[],
  { a, pulled }: Pick<Sweep, 'a' | 'pulled'>,
): Steps<Float64Array[]> =>
  inTurn(coarsePlans, function* ({ coarse, down, shares }, k) {
    const sums = yield* down(times(a[k], pulled[k]))
    return pick(coarse.rows, sums.length, (cell) =>
      Math.max(-LARGEST_LOG_DEFECT, Math.min(Math.log(sums[cell] / shares[cell]), LARGEST_LOG_DEFECT)),
    )
  })

/** The coarse plans, with masses that leave this coarse sweep with those defects. */
export const withDefects = (
  run: Run,
  coarsePlans: readonly CoarsePlan[],
  { a, b, pulled }: Sweep,
  defects: readonly Float64Array[],
): Plan[] =>
  coarsePlans.map(({ coarse }, k) => {
    const wanted = over(times(a[k], pulled[k]), fromLogs(defects[k]))
    // Rows must balance columns that are given. A symmetric plan's follow its rows, whatever their mass.
    const masses = store(run, a[k] === b[k] ? wanted : normalized(wanted))
    return { ...coarse, masses, negativeEntropy: meanLog(masses, masses) }
  })

/** Sinkhorn's own step, and then as far again as the coarse K b has gone. */
export const corrected = (
  run: Run,
  coarsePlans: readonly CoarsePlan[],
  next: Fields,
  before: Fields,
  after: Fields,
): Steps<Fields> =>
  inTurn(coarsePlans, ({ up }, k) =>
    scoped(run, function* () {
      return times(next[k], over(yield* eventually(up(before[k])), yield* eventually(up(after[k]))))
    }),
  )
