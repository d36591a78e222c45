// Frank and Wolfe's linear oracle: where on ℝ^d would a new point lower F?
//
// The gradient of F at y is ε log(K d / P), so any y with P > K d would. But that ratio is often greatest far from all
// the mass, where a point gains nothing. The gain itself is (P − K d)² / 2, so the search climbs P − K d instead.
import { apply, kernel, transpose, type Field } from '../../fields/algebra.js'
import { geometryOf } from '../../geometry/geometry-of.js'
import type { Cloud } from '../../measures/support.js'
import { sumOver } from '../../measures/vectors.js'
import type { Setting } from '../barycenter/setting.js'
import type { Guess } from '../barycenter/solution.js'
import { done, downloadAll, inTurn, loop, scoped, store } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { coordinateFields, meanOf } from '../transport/conditional.js'
import { cloudOf, type Position } from './points.js'
import { confined, type Region } from './seeds.js'

/** In units of the seeds' width. A climb with shorter steps is over. */
const LEAST_STEP = 0.02

export interface Probe {
  readonly position: Position
  /** log(P − K d), or −∞ where that is not positive. */
  readonly logShortfall: number
  /** log(K d / P): the gradient of F, over ε. */
  readonly slope: number
  /** The gradient of P − K d, times ε / 2 |P − K d|. For a lone bump it leads straight to the top. */
  readonly uphill: Position
  /** −ε/2 times the gradient of `slope`: for a lone point with mass, Newton's step. */
  readonly slide: Position
}

/** log Σ_i scaling_i K(x_i, y) at each y, and how far the mean of the x_i under those terms lies from y. */
function pullOf(run: Run, { cost, geometry }: Setting, sources: Cloud, scaling: Field, positions: readonly Position[]) {
  const [origin] = positions
  return scoped(run, function* () {
    const K = transpose(
      kernel(geometryOf(sources, cloudOf(positions), cost, geometry.epsilon), undefined, undefined, true),
    )
    const sums = apply(K, scaling)
    const fields = coordinateFields(sources, undefined, origin).map((x) => meanOf(x, { K, scaling, sums }))
    const [logs, ...means] = yield* downloadAll(run, store(run, [sums, ...fields]))
    return { logs, offsets: means.map((mean, axis) => mean.map((x, j) => x - (positions[j][axis] - origin[axis]))) }
  })
}

/** For an a and a d that are scaled so that ⟨d, P⟩ = ⟨d, K d⟩ = 1. */
export function* probe(run: Run, setting: Setting, { a, d }: Guess, positions: readonly Position[]): Steps<Probe[]> {
  const { plans, geometry } = setting
  const own = yield* pullOf(run, setting, geometry.columns as Cloud, d, positions)
  const pulls = yield* inTurn(plans, (plan, k) => pullOf(run, setting, plan.geometry.rows as Cloud, a[k], positions))
  const pooled = (term: (pull: typeof own) => number) => sumOver(plans.length, (k) => plans[k].weight * term(pulls[k]))
  return positions.map((position, j) => {
    const logP = pooled(({ logs }) => logs[j])
    const slope = own.logs[j] - logP
    const [shareOfP, shareOfKd] = [Math.exp(-Math.max(slope, 0)), Math.exp(Math.min(slope, 0))]
    const difference = Math.max(Math.abs(shareOfP - shareOfKd), 1e-12)
    return {
      position,
      slope,
      slide: position.map((_, axis) => pooled(({ offsets }) => offsets[axis][j]) - own.offsets[axis][j]),
      logShortfall: slope < 0 ? logP + Math.log(-Math.expm1(slope)) : -Infinity,
      uphill: position.map(
        (_, axis) =>
          (shareOfP * pooled(({ offsets }) => offsets[axis][j]) - shareOfKd * own.offsets[axis][j]) / difference,
      ),
    }
  })
}

/** Where a point with mass had better lie. */
export const slid = (region: Region, { position, slide }: Probe): Position =>
  confined(
    region,
    position.map((x, axis) => x + slide[axis]),
  )

interface Climber {
  readonly best: Probe
  readonly reach: number
}

const lengthOf = (step: Position) => Math.sqrt(step.reduce((total, x) => total + x * x, 0))

const isBetter = (next: Probe, last: Probe) =>
  last.slope < 0 ? next.logShortfall > last.logShortfall : next.slope < last.slope

/** Climbs from each start, with steps that grow while they help and shrink when they do not. */
export function climb(
  run: Run,
  setting: Setting,
  at: Guess,
  starts: readonly Position[],
  region: Region,
  climbs: number,
): Steps<Probe[]> {
  function* start() {
    const probes = yield* probe(run, setting, at, starts)
    // Where P dwarfs K d, the whole step is safe: it is a step of mean shift.
    const climbers = probes.map((best) => ({ best, reach: best.slope < -1 ? Infinity : region.width / 4 }))
    return { climbers, left: climbs }
  }
  const stepOf = ({ best, reach }: Climber) => Math.min(reach, lengthOf(best.uphill))
  return loop(run, start, function* ({ climbers, left }) {
    const moving = climbers.filter((climber) => stepOf(climber) > LEAST_STEP * region.width)
    if (left === 0 || moving.length === 0) return done(climbers.map(({ best }) => best))
    const positions = moving.map((climber) => {
      const { position, uphill } = climber.best
      const share = stepOf(climber) / lengthOf(uphill)
      return confined(
        region,
        position.map((x, axis) => x + share * uphill[axis]),
      )
    })
    const trials = yield* probe(run, setting, at, positions)
    const moved = moving.map((climber, j) =>
      isBetter(trials[j], climber.best)
        ? { best: trials[j], reach: 1.5 * stepOf(climber) }
        : { best: climber.best, reach: 0.3 * stepOf(climber) },
    )
    return {
      climbers: [...climbers.filter((climber) => !(stepOf(climber) > LEAST_STEP * region.width)), ...moved],
      left: left - 1,
    }
  })
}
