// ⟨C, π⟩ for the plan of some scalings.
import {
  apply,
  dot,
  logSum,
  normalized,
  over,
  tabulated,
  times,
  transportCostOf,
  transpose,
  type Field,
  type Fields,
} from '../../fields/algebra.js'
import type { PairwiseGeometry } from '../../geometry/geometry.js'
import { centredPoints } from '../../geometry/scaled.js'
import { extremes, sum } from '../../measures/vectors.js'
import { read } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Plan } from './plan.js'

/** E‖x − y‖² = E‖x‖² + E‖y‖² − 2 E⟨x, y⟩, which takes one product with K for each axis. */
function* byMoments(
  run: Run,
  geometry: PairwiseGeometry,
  { K, rows, columns }: Plan,
  [a, b, pulled]: Fields,
): Steps<number> {
  const [rowSums, columnSums] = [times(a, pulled), times(b, apply(transpose(K), a))]
  const [xs, ys] = centredPoints(geometry, rows, columns, 1)
  const moments = xs.map((_, axis) => {
    // Fields hold positive numbers, so the origin is moved out of the cloud.
    const offset = 2 * Math.max(...[xs, ys].flatMap((side) => extremes(side[axis]).map(Math.abs))) || 1
    const [x, y] = [xs[axis], ys[axis]].map((values) => values.map((value) => value + offset))
    const [signedX, signedY] = [x, y].map((values) => tabulated(values.length, () => values))
    const [fieldX, fieldY] = [x, y].map((values) => tabulated(values.length, () => values.map(Math.log)))
    const logProduct = logSum(times(times(a, fieldX), apply(K, times(b, fieldY))))
    return [dot(rowSums, signedX, signedX), dot(columnSums, signedY, signedY), logProduct]
  })
  return Math.max(0, sum((yield* read(run, moments)).map(([xx, yy, logProduct]) => xx + yy - 2 * Math.exp(logProduct))))
}

/** From this many pairs of points on, a sum over all of them takes far longer than a sweep. */
const MANY_PAIRS = 2 ** 24

/**
 * At mass 1, which the plan has already unless there is a ρ. `pulled` is K b. Moments lose the digits of a cost that is
 * small beside the cloud, so they serve only where a cancelled solve would otherwise keep its caller waiting.
 */
export function transportCostFrom(run: Run, plan: Plan, given: Field, b: Field, pulled: Field): Steps<number> {
  const { K, rho, geometry } = plan
  const a = rho ? over(normalized(times(given, pulled)), pulled) : given
  const isHurried = run.stopped === 'cancelled' && K.rows * K.columns > MANY_PAIRS
  return isHurried && geometry.kind === 'pairwise' && geometry.power === 2
    ? byMoments(run, geometry, plan, [a, b, pulled])
    : read(run, transportCostOf(K, a, b))
}
