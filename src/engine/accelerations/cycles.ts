// Corrections from a coarser grid, as an acceleration.
import { apply, geometricMean, kernel, over, pow, transpose, type Fields } from '../../fields/algebra.js'
import { COARSE_STEP, coarserSides } from '../../geometry/coarser.js'
import { geometryOf } from '../../geometry/geometry-of.js'
import { sizeOf } from '../../measures/support.js'
import { scoped, store } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Assessed } from '../transport/fit.js'
import { rangeOf, weightsOf, type Iteration, type Sweep } from '../transport/plan.js'
import { towards, towardsBarycenter } from '../transport/sinkhorn.js'
import { ascendBy, type Acceleration, type Ascent, type Move, type StopTest } from './method.js'
import {
  coarsePlansTowards,
  corrected,
  CYCLE_GAIN,
  defectsOf,
  withDefects,
  type CoarsePlan,
  type Sides,
} from './two-grids.js'

/** Cycles that have not converged by then are slower than L-BFGS. */
const MOST_CYCLES = 30
/** In units of √ε. So coarse a grid still has the slow modes of a plan, and a long grid has little else to solve. */
const WIDEST_STEP = 0.95
/** From this range/ε on, L-BFGS needs enough sweeps to pay for the coarse plans. */
const LONG_RATIO = 500
/** There a cycle gains less, and its coarse plans cost more. */
const LONG_GAIN = 0.08
/** The usual step is taken if it has this many times fewer cells. */
const AMPLE_REDUCTION = 36

/** Solves coarse plans until their marginals are within `goal`. */
export type CoarseSolver = (iteration: Iteration, start: Fields, goal: number) => Steps<Sweep>

interface Cycle extends Move {
  readonly coarse: Sweep
}

/** From the coarse sweep `first` on. */
export const cycling = (
  run: Run,
  coarsePlans: readonly CoarsePlan[],
  coarse: Iteration,
  first: Sweep,
  solve: CoarseSolver,
  gain = CYCLE_GAIN,
) =>
  ({
    look: (sweep) => sweep,
    givesUp: ({ sweeps, idle }) => idle > 0 || sweeps > MOST_CYCLES,
    *move(sweep: Assessed, last?: Cycle): Steps<Cycle> {
      run.record('twoGridCycles')
      const before = last?.coarse ?? first
      const plans = withDefects(run, coarsePlans, before, yield* defectsOf(coarsePlans, sweep))
      const after = yield* solve(coarse.on(plans), before.a, gain * sweep.fit.marginalError)
      const fitted = coarsePlans.map(({ fine }, k) => over(fine.masses, sweep.pulled[k]))
      return { a: yield* corrected(run, coarsePlans, fitted, before.b, after.b), coarse: after }
    },
  }) satisfies Acceleration<Cycle>

/** For each plan between long grids: the coarser ones. */
export function coarserUnder(iteration: Iteration): Sides | undefined {
  const { plans } = iteration
  const [{ geometry }] = plans
  if (geometry.kind !== 'separable' || rangeOf(iteration) < LONG_RATIO * geometry.epsilon) return undefined
  const usual = coarserSides(geometry)?.[1]
  const isAmple = usual && sizeOf(usual.fine) >= AMPLE_REDUCTION * sizeOf(usual.grid)
  const sides = plans.map((plan) => coarserSides(plan.geometry, isAmple ? COARSE_STEP : WIDEST_STEP))
  return sides.every((each) => each !== undefined) ? sides : undefined
}

/** Goes on from a sweep of Sinkhorn's. The coarse plans start with its potentials. */
export const ascendByCycles = (
  run: Run,
  iteration: Iteration,
  sides: Sides,
  from: Assessed,
  solve: CoarseSolver,
  isDone: StopTest,
): Steps<Ascent> =>
  scoped(run, function* () {
    const { plans, marginalExponent } = iteration
    const [[, columns]] = sides
    const { epsilon } = plans[0].geometry
    const { coarsePlans, beta } = yield* coarsePlansTowards(run, plans, sides, from.beta)
    const onCoarseGrid = coarsePlans.map(({ coarse }) => coarse)
    const a = onCoarseGrid.map(({ masses, rows }, k) => {
      const across = geometryOf(sides[k][0].grid, columns.fine, { power: 2 }, epsilon)
      return over(masses, apply(kernel(across, rows, plans[k].columns), from.b[k]))
    })
    const pushed = store(
      run,
      onCoarseGrid.map(({ K }, k) => apply(transpose(K), store(run, a[k]))),
    )
    const coarse = marginalExponent
      ? towardsBarycenter(
          onCoarseGrid,
          store(run, over(pow(beta, 1 / marginalExponent), geometricMean(pushed, weightsOf(plans)))),
          marginalExponent,
        )
      : towards(onCoarseGrid, beta)
    const moved = yield* cycling(run, coarsePlans, coarse, coarse.sweep(a, pushed), solve, LONG_GAIN).move(from)
    return yield* ascendBy(
      run,
      iteration,
      cycling(run, coarsePlans, coarse, moved.coarse, solve, LONG_GAIN),
      moved.a,
      isDone,
    )
  })
