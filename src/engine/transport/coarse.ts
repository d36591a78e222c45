// One plan between fine grids or crowded clouds, solved by corrections from a coarser grid.
import { sqrt, type Field } from '../../fields/algebra.js'
import { COARSE_STEP, coarserSides } from '../../geometry/coarser.js'
import { ascendAside, withinOrAfter } from '../accelerations/ascent.js'
import { accelerationsFor } from '../accelerations/choice.js'
import { cycling, type CoarseSolver } from '../accelerations/cycles.js'
import { coolDown } from '../accelerations/epsilon-scaling.js'
import { ascendBy, type Ascent, type StopTest } from '../accelerations/method.js'
import { overRelaxed } from '../accelerations/momentum.js'

import { coarsePlansTowards, CYCLE_SWEEPS, refinedRows } from '../accelerations/two-grids.js'
import { scoped } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Iteration } from './plan.js'
import { towards } from './sinkhorn.js'
import { symmetric } from './symmetric.js'

/** The coarse plan is at first off by more than this, so it need be solved no better. */
const FIRST_ERROR = 1e-3
/** Points gain more by a cycle on a finer grid, if there are enough of them to pay for it. */
const STEP_FOR_CLOUDS = 0.3

function* cycles(run: Run, iteration: Iteration, isDone: StopTest, beta?: Field): Steps<Ascent | undefined> {
  const [plan] = iteration.plans
  const { geometry } = plan
  const steps = geometry.rows.kind === 'cloud' ? [STEP_FOR_CLOUDS, COARSE_STEP] : [COARSE_STEP]
  const sides = steps.map((step) => coarserSides(geometry, step)).find(Boolean)
  if (!sides) return undefined
  const { coarsePlans, beta: target } = yield* coarsePlansTowards(run, [plan], [sides], beta ?? plan.masses)
  const [coarsePlan] = coarsePlans
  const coarse = beta ? towards([coarsePlan.coarse], target) : symmetric(coarsePlan.coarse)

  const aside = run.aside(FIRST_ERROR, Infinity)
  const solve: CoarseSolver = beta
    ? ascendAside(run)
    : (on, start, goal) => ascendBy(aside, on, overRelaxed(aside, on), start, withinOrAfter(goal, CYCLE_SWEEPS))
  const first = yield* solve(
    coarse,
    beta ? yield* coolDown(aside, coarse) : [sqrt(coarsePlan.coarse.masses)],
    FIRST_ERROR,
  )
  return yield* ascendBy(
    run,
    iteration,
    cycling(run, coarsePlans, coarse, first, solve),
    refinedRows(coarsePlans, first.b),
    isDone,
  )
}

/**
 * For Sinkhorn's iteration towards `beta`, or with none the symmetric one. It ends once `isDone` or a cycle gains
 * nothing, and gives nothing if there is no coarser grid or two-grid cycles are not chosen.
 */
export const onTwoGrids = (run: Run, iteration: Iteration, isDone: StopTest, beta?: Field): Steps<Ascent | undefined> =>
  scoped(run, () => (accelerationsFor(run, iteration).twoGridCycles ? cycles(run, iteration, isDone, beta) : undefined))
