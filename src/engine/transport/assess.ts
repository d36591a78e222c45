import { read } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import type { Assessed } from './fit.js'
import { boundsOf, fitOf, scalarsOf } from './plan-bounds.js'
import { weightsOf, type Iteration, type Sweep } from './plan.js'
import { assessSoft } from './soft-fit.js'

/** A larger β is worked out again if it is needed, which is seldom. */
const LARGEST_KEPT = 2 ** 22

export function* assess(run: Run, iteration: Iteration, sweep: Sweep): Steps<Assessed> {
  const { plans, marginalExponent = 1 } = iteration
  if (plans[0].rho) return yield* assessSoft(run, iteration, sweep)
  const { a, pushed, beta, pulled } = sweep
  const scalars = [sweep.columnTerm, plans.map((plan, k) => scalarsOf(plan, sweep, k))] as const
  const [taken, numbers] = yield* read(run, scalars, [a, pushed, pulled, beta.size <= LARGEST_KEPT && beta])
  const columnTerm = taken / marginalExponent
  const parts = plans.map((plan, k) => boundsOf(run.arithmetic, plan, numbers[k], columnTerm))
  return { fit: fitOf(parts, weightsOf(plans), columnTerm), ...sweep }
}
