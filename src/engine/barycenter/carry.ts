// Carrying colours, or any other numbers that the inputs' cells have, along a barycenter's plans.
import { apply, fromLogs, transpose } from '../../fields/algebra.js'
import type { Measure } from '../../measures/measure.js'
import { pick } from '../../measures/occupied.js'
import { drive, type Outcome } from '../run/driver.js'
import { downloadAll, inTurn, scoped, store } from '../run/loop.js'
import { meanOf } from '../transport/conditional.js'
import { fitted, thetaOf } from '../transport/plan.js'
import type { Barycenter } from './barycenter.js'
import { barycenterNumbers, checkProblem, type ProblemOptions } from './problem.js'
import { settingOf } from './setting.js'

/** For each input, some lists with a number for each cell. */
export type Cargo = readonly (readonly Float64Array[] | undefined)[]

/** Each list's mean over the mass that arrives in each cell of the barycenter. An input of weight 0 carries nothing. */
export const carried = (
  measures: readonly Measure[],
  { scalings }: Pick<Barycenter, 'scalings'>,
  cargo: Cargo,
  options: Pick<ProblemOptions<'sync'>, 'epsilon' | 'cost' | 'weights' | 'executor'> & { readonly rho?: number },
): Outcome<'sync', Cargo> =>
  drive(options, () => {
    const problem = checkProblem(measures, undefined, { ...options, method: options.rho ? 'debiased' : 'product' })
    return {
      tolerance: 1,
      numbers: barycenterNumbers(problem),
      *solve(run) {
        const { plans, inputs } = settingOf(run, problem)
        const means = yield* inTurn(plans, ({ K, masses, rows }, k) =>
          scoped(run, () => {
            const { index } = inputs[k]
            const scaling = fitted(masses, apply(K, fromLogs(scalings.logB[index])), thetaOf(plans))
            const back = store(run, { K: transpose(K), scaling, sums: apply(transpose(K), scaling) })
            const lists = (cargo[index] ?? []).map((list) => fromLogs(pick(rows, list.length, (cell) => list[cell])))
            return downloadAll(
              run,
              lists.map((list) => meanOf(list, back)),
            )
          }),
        )
        const byIndex = new Map(inputs.map(({ index }, k) => [index, means[k]]))
        return { result: cargo.map((lists, index) => lists && byIndex.get(index)), reached: 0 }
      },
    }
  })
