import { fromLogs, ones } from '../../fields/algebra.js'
import { occupiedPart, spreadLogs } from '../../measures/occupied.js'
import { sameSupport } from '../../measures/support.js'
import { sameNumbers } from '../../measures/vectors.js'
import { ascend, withinOrAfter } from '../accelerations/ascent.js'
import { accelerationsFor } from '../accelerations/choice.js'
import { coolDown } from '../accelerations/epsilon-scaling.js'
import { download } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { planBetween, rangeOf } from '../transport/plan.js'
import { selfScaling } from '../transport/solve.js'
import { accelerated } from './accelerated.js'

import { atFixedD, type Setting } from './setting.js'
import type { Guess, Solver } from './solution.js'

/** From these values of range/ε on, the plans are solved roughly, and then closely, before d first moves. */
const [STIFF_RATIO, STEEP_RATIO] = [25, 1e5]

/** A step of d from loose plans can empty a cell by a factor of e^(cost/ε), which takes as many steps to undo. */
function* cooled(run: Run, setting: Setting): Steps<Guess> {
  const d = setting.debiasing.timesDiagonal(ones(setting.cells), -0.5)
  const plans = atFixedD(setting, d)
  const ratio = rangeOf(setting) / setting.geometry.epsilon
  const warmsUp = setting.objective.movesD && ratio >= STIFF_RATIO && accelerationsFor(run, setting).warmUp
  if (!warmsUp) return { a: yield* coolDown(run, plans), d }
  run.record('warmUp')
  const isNear = ratio < STEEP_RATIO ? withinOrAfter(0.02, 30) : withinOrAfter(1e-4, 500)
  const a = yield* coolDown(run, plans)
  return { a: run.stopped ? a : (yield* ascend(run, plans, a, isNear)).a, d }
}

/** Starts by ε-scaling. */
export const annealed =
  (solve: typeof accelerated): Solver =>
  (run, setting, start) =>
    solve(run, setting, start ?? cooled(run, setting))

const areCopies = ({ objective, damping, inputs }: Setting): boolean =>
  objective.isDebiased &&
  damping === 0 &&
  inputs.every(
    ({ masses, geometry }) => sameSupport(geometry.rows, geometry.columns) && sameNumbers(masses, inputs[0].masses),
  )

function* ownScaling(run: Run, { inputs, geometry, cells, unbalance }: Setting): Steps<Guess> {
  run.record('identicalInputs')
  const rows = occupiedPart(inputs[0].masses)
  const plan = planBetween(run, geometry, rows, rows.cells, 1, unbalance?.rho)
  const { a } = yield* selfScaling(run, plan, (fit) => fit.marginalError <= fit.rounding)
  return { a: inputs.map(() => a), d: fromLogs(spreadLogs(rows.cells, cells, yield* download(run, a))) }
}

/** S_ε(α, α) = 0, so copies of one measure have it as their barycenter, with d its own scaling. */
export const withIdenticalInputShortcut =
  (solve: Solver): Solver =>
  (run, setting, start) =>
    solve(
      run,
      setting,
      start ??
        (accelerationsFor(run, setting).identicalInputs && areCopies(setting) ? ownScaling(run, setting) : undefined),
    )
