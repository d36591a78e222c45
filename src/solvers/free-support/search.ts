// Frank and Wolfe's linear oracle: where on ℝ^d would a new point lower F?
//
// The gradient of F at y is ε log(K d / P), so any y with P > K d would. But that ratio is often greatest far from all
// the mass, where a point gains nothing. The gain itself is (P − K d)² / 2, so the search climbs P − K d instead.
import type { Field } from '../../executors/workspace.js'
import { geometryOf } from '../../geometry/geometry-of.js'
import type { Cloud } from '../../measures/support.js'
import { sumOver } from '../../measures/vectors.js'
import type { Sweep } from '../barycenter/sweep.js'
import { coordinateFields, meanOf } from '../conditional.js'
import type { Run, Steps } from '../run/run.js'
import { cloudOf, type Position } from './points.js'
import type { Seeds } from './seeds.js'

const CLIMBS = 12

export interface Probe {
  readonly position: Position
  /** log(P − K d), or −∞ where that is not positive. */
  readonly logShortfall: number
  /** log(K d / P): the gradient of F, over ε. */
  readonly slope: number
  /** The gradient of P − K d, times ε / 2 |P − K d|. For a lone bump it leads straight to the top. */
  readonly uphill: Position
}

/** log Σ_i scaling_i K(x_i, y) at each y, and how far the mean of the x_i under those terms lies from y. */
function* pullOf(run: Run, sweep: Sweep, sources: Cloud, scaling: Field, positions: readonly Position[]) {
  const { workspace } = run
  const { cost, geometry } = sweep.problem
  const [origin] = positions
  const kernel = workspace.kernel(
    geometryOf(sources, cloudOf(positions), cost, geometry.epsilon),
    undefined,
    undefined,
    true,
  )
  const [sums, mean] = [workspace.ones(positions.length), workspace.ones(positions.length)]
  workspace.apply([{ out: sums, kernel, x: scaling, transposed: true }])
  const offsets: Float64Array[] = []
  for (const [axis, x] of coordinateFields(workspace, sources, undefined, origin).entries()) {
    workspace.applySigned([meanOf(mean, x, { kernel, scaling, sums, transposed: true })])
    offsets.push((yield* run.download(mean)).map((value, j) => value - (positions[j][axis] - origin[axis])))
    workspace.free(x)
  }
  const logs = yield* run.download(sums)
  workspace.free(kernel, sums, mean)
  return { logs, offsets }
}

/** The sweep must be scaled so that ⟨d, P⟩ = ⟨d, K d⟩ = 1. */
export function* probe(run: Run, sweep: Sweep, positions: readonly Position[]): Steps<Probe[]> {
  const { plans, problem } = sweep
  const own = yield* pullOf(run, sweep, problem.geometry.columns as Cloud, sweep.d, positions)
  const pulls: (typeof own)[] = []
  for (const { geometry, a } of plans) pulls.push(yield* pullOf(run, sweep, geometry.rows as Cloud, a, positions))
  const pooled = (term: (pull: typeof own) => number) => sumOver(plans.length, (k) => plans[k].weight * term(pulls[k]))
  return positions.map((position, j) => {
    const logP = pooled(({ logs }) => logs[j])
    const slope = own.logs[j] - logP
    const [shareOfP, shareOfKd] = [Math.exp(-Math.max(slope, 0)), Math.exp(Math.min(slope, 0))]
    const difference = Math.max(Math.abs(shareOfP - shareOfKd), 1e-12)
    return {
      position,
      slope,
      logShortfall: slope < 0 ? logP + Math.log(-Math.expm1(slope)) : -Infinity,
      uphill: position.map(
        (_, axis) =>
          (shareOfP * pooled(({ offsets }) => offsets[axis][j]) - shareOfKd * own.offsets[axis][j]) / difference,
      ),
    }
  })
}

const isBetter = (next: Probe, last: Probe) =>
  last.slope < 0 ? next.logShortfall > last.logShortfall : next.slope < last.slope

/** Climbs from each start, with steps that grow while they help and shrink when they do not. */
export function* climb(run: Run, sweep: Sweep, starts: readonly Position[], seeds: Seeds): Steps<Probe[]> {
  const probes = yield* probe(run, sweep, starts)
  // Where P dwarfs K d, the whole step is safe: it is a step of mean shift.
  const reaches = probes.map(({ slope }) => (slope < -1 ? Infinity : seeds.width / 4))
  for (let left = CLIMBS; left > 0; left--) {
    const lengths = probes.map(({ uphill }) => Math.hypot(...uphill))
    const trials = probes.map(({ position, uphill }, j) =>
      seeds.confine(
        position.map((x, axis) => x + (reaches[j] < lengths[j] ? reaches[j] / lengths[j] : 1) * uphill[axis]),
      ),
    )
    ;(yield* probe(run, sweep, trials)).forEach((trial, j) => {
      const helped = isBetter(trial, probes[j])
      reaches[j] = Math.min(reaches[j], lengths[j]) * (helped ? 1.5 : 0.3)
      if (helped) probes[j] = trial
    })
  }
  return probes
}
