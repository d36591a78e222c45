import { fromLogs, tabulated } from '../../fields/algebra.js'
import { checkList, isRecord, show, type Vector } from '../../measures/checks.js'
import { invalid } from '../../measures/errors.js'
import { sizeOf } from '../../measures/support.js'
import { extremes, tabulate } from '../../measures/vectors.js'
import { downloadAll, scoped } from '../run/loop.js'
import type { Run, Steps } from '../run/run.js'
import { sweep, type Start } from './algorithm-1.js'
import type { Problem } from './problem.js'
import type { Setting } from './setting.js'
import type { Guess } from './solution.js'

/** The variables of Algorithm 1 at the end of a solve, as logarithms. */
export interface Scalings {
  readonly epsilon: number
  /** log b_k for each input. One of weight 0 is not solved for, and has log d. */
  readonly logB: readonly Vector[]
  readonly logD: Vector
}

/** A cell that an earlier solve emptied restarts from this share of the greatest d, so that it can fill again. */
const LOG_REVIVAL = -40

export function checkScalings(warmStart: unknown, { inputCount, geometry }: Problem): Scalings {
  const scalings = isRecord(warmStart) && isRecord(warmStart.scalings) ? warmStart.scalings : {}
  if (!(typeof scalings.epsilon === 'number' && scalings.epsilon > 0)) {
    invalid(`warmStart must be an earlier result of barycenter, but is ${show(warmStart)}`)
  }
  const size = sizeOf(geometry.columns)
  const logB = Array.from(checkList('warmStart.scalings.logB', scalings.logB))
  const fields = [scalings.logD, ...logB].map((field) => checkList('warmStart.scalings', field) as Vector)
  if (logB.length !== inputCount || fields.some((field) => field.length !== size)) {
    invalid(
      `warmStart has ${logB.length} inputs and ${fields[0].length} cells, but this problem has ${inputCount} and ${size}`,
    )
  }
  if (fields.some((field) => !field.every((log) => log < 1e100) || !Number.isFinite(extremes(field)[1]))) {
    invalid('warmStart holds scalings that are not numbers; start without it')
  }
  return { epsilon: scalings.epsilon, logB: fields.slice(1), logD: fields[0] }
}

export function* scalingsOf(run: Run, { inputs, inputCount, geometry }: Problem, { b, d }: Start): Steps<Scalings> {
  const [logD, ...solved] = yield* downloadAll(run, [d, ...b])
  const byIndex = new Map(inputs.map(({ index }, k) => [index, solved[k]]))
  return {
    epsilon: geometry.epsilon,
    logB: Array.from({ length: inputCount }, (_, index) => byIndex.get(index) ?? logD),
    logD,
  }
}

/** It keeps the potentials ε log(b_k / d), so it serves across a change of ε too. */
export function restored({ objective, inputs, geometry }: Setting, { epsilon, logB, logD }: Scalings): Start {
  const least = extremes(logD)[1] + LOG_REVIVAL
  const startD = tabulate(logD.length, (i) => (objective.movesD ? Math.max(logD[i], least) : 0))
  const b = inputs.map(({ index }) => {
    const logRatio = (i: number) => (logB[index][i] > -Infinity && logD[i] > -Infinity ? logB[index][i] - logD[i] : 0)
    return tabulated(logD.length, () => startD.map((log, i) => log + (epsilon / geometry.epsilon) * logRatio(i)))
  })
  return { b, d: fromLogs(startD) }
}

/** The same for the accelerated solver, after a ← α / K b. */
export const warmGuess = (run: Run, setting: Setting, scalings: Scalings): Steps<Guess> =>
  scoped(run, () => {
    const { a, lastD: d } = sweep(setting, restored(setting, scalings))
    return { a, d }
  })
