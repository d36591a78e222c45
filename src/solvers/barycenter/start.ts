// Where the accelerated solver starts. Each way leaves a_k and d set; the stop test trusts none of them.
import { checkList, isRecord, show, type Vector } from '../../measures/checks.js'
import { invalid } from '../../measures/errors.js'
import { occupiedPart, spreadLogs } from '../../measures/occupied.js'
import { sameSupport, sizeOf } from '../../measures/support.js'
import { extremes, sameNumbers, tabulate } from '../../measures/vectors.js'
import { ascend } from '../ascent.js'
import { Coupling } from '../coupling.js'
import { coolDown } from '../epsilon-scaling.js'
import type { Run, Steps } from '../run/run.js'
import { selfScale } from '../symmetric.js'
import { accelerated } from './accelerated.js'
import { coarsen, refine } from './coarse.js'
import type { Problem } from './problem.js'
import { Sweep } from './sweep.js'

/** The variables of Algorithm 1 at the end of a solve, as logarithms. */
export interface Scalings {
  readonly epsilon: number
  /** log b_k for each input. One of weight 0 is not solved for, and has log d. */
  readonly logB: readonly Vector[]
  readonly logD: Vector
}

/** A cell that an earlier solve emptied restarts from this share of the greatest d, so that it can fill again. */
const LOG_REVIVAL = -40
/** Merging cells moves the answer by about this much, so the coarse one need be no better. */
const COARSE_TOLERANCE = 2e-4
const COARSE_SWEEPS = 500
/** From this range/ε on, the plans are solved before d first moves. */
const STEEP_RATIO = 1e5
const STEEP_ERROR = 1e-4
const STEEP_SWEEPS = 500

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

export function* scalingsOf(run: Run, { plans, d, problem }: Sweep): Steps<Scalings> {
  const logD = yield* run.download(d)
  const solved = new Map<number, Float64Array>()
  for (const [k, { b }] of plans.entries()) solved.set(problem.inputs[k].index, yield* run.download(b))
  const logB = Array.from({ length: problem.inputCount }, (_, index) => solved.get(index) ?? logD)
  return { epsilon: problem.geometry.epsilon, logB, logD }
}

/** Sets d and the b_k. It keeps the potentials ε log(b_k / d), so it serves across a change of ε too. */
export function restore(run: Run, { plans, d, problem }: Sweep, { epsilon, logB, logD }: Scalings): void {
  const least = extremes(logD)[1] + LOG_REVIVAL
  const startD = tabulate(d.size, (i) => (problem.method === 'ibp' ? 0 : Math.max(logD[i], least)))
  const ratio = epsilon / problem.geometry.epsilon
  run.assign(d, startD)
  plans.forEach(({ b }, k) => {
    const earlier = logB[problem.inputs[k].index]
    const logRatio = (i: number) => (earlier[i] > -Infinity && logD[i] > -Infinity ? earlier[i] - logD[i] : 0)
    run.assign(
      b,
      tabulate(d.size, (i) => startD[i] + ratio * logRatio(i)),
    )
  })
}

/** S_ε(α, α) = 0, so copies of one measure have it as their barycenter, with d its own scaling. */
function* startFromCopies(run: Run, sweep: Sweep): Steps<void> {
  const { workspace, problem } = sweep
  const rows = occupiedPart(problem.inputs[0].masses)
  const plan = new Coupling(workspace, problem.geometry, rows, rows.cells)
  yield* selfScale(run, plan, (fit) => fit.marginalError <= fit.rounding)
  run.assign(sweep.d, spreadLogs(rows.cells, sweep.d.size, yield* run.download(plan.a)))
  for (const { a } of sweep.plans) workspace.multiply(a, [[plan.a, 1]])
  plan.free()
}

export const areCopies = ({ method, inputs }: Problem): boolean =>
  method === 'debiased' &&
  inputs.every(
    ({ masses, geometry }) => sameSupport(geometry.rows, geometry.columns) && sameNumbers(masses, inputs[0].masses),
  )

/** A step of d from loose plans can empty a cell by a factor of e^(cost/ε), which takes as many steps to undo. */
function* coolAndSolve(run: Run, sweep: Sweep): Steps<void> {
  yield* coolDown(run, sweep)
  if (
    sweep.problem.method === 'ibp' ||
    sweep.plans.every(({ range, geometry }) => range < STEEP_RATIO * geometry.epsilon)
  )
    return
  const limit = run.iterations + STEEP_SWEEPS
  yield* ascend(run, sweep, ({ marginalError }) => marginalError <= STEEP_ERROR || run.iterations >= limit)
}

export function* startCold(run: Run, sweep: Sweep): Steps<void> {
  if (areCopies(sweep.problem)) return yield* startFromCopies(run, sweep)
  sweep.timesDiagonal(sweep.d, -0.5)
  const coarsening = coarsen(sweep.problem)
  if (!coarsening) return yield* coolAndSolve(run, sweep)

  const rough = run.detour(Math.max(run.tolerance, COARSE_TOLERANCE), COARSE_SWEEPS)
  const coarse = new Sweep(run.workspace, coarsening.problem)
  yield* coolDown(rough, coarse)
  yield* accelerated(rough, coarse)
  refine(sweep, coarse, coarsening)
  coarse.free()
}
