import {
  applySigned,
  distance,
  dots,
  fromLogs,
  monomial,
  ones,
  over,
  times,
  transpose,
  type Factor,
  type Field,
  type Fields,
} from '../../fields/algebra.js'
import { occupiedCount } from '../../measures/occupied.js'
import { sizeOf } from '../../measures/support.js'
import { extremes, integrate, sumOver } from '../../measures/vectors.js'
import { sweep, type Iterate, type Rules, type Start } from '../barycenter/algorithm-1.js'
import { barycenterNumbers, type Problem } from '../barycenter/problem.js'
import { atFixedD, startAtOnes, withWeights, type Setting } from '../barycenter/setting.js'
import { done, downloadMasses, loop, read, scoped, store } from '../run/loop.js'
import type { Run } from '../run/run.js'

export function unrolledNumbers(problem: Problem, sweeps: number): number {
  const rows = sumOver(problem.inputs.length, (k) => occupiedCount(problem.inputs[k].masses))
  return (
    barycenterNumbers(problem) + (sweeps + 2) * (rows + (problem.inputs.length + 3) * sizeOf(problem.geometry.columns))
  )
}

/** A fixed number of sweeps of Algorithm 1 from one start, as a function of the weights. */
export interface Unrolled {
  readonly setting: Setting
  readonly start: Start
  readonly sweeps: number
  readonly movesD: boolean
}

/** The adjoints of the logarithms of a sweep's α and d, and minus those of its b_k, as signed vectors. */
interface Adjoints {
  readonly alpha: Field
  readonly d: Field
  readonly b: Fields
}

/** From those of one sweep to those of the sweep before. The adjoint of y = K x, in logarithms, is x̄ = x ⊙ Kᵀ(ȳ / y). */
function retreated({ plans, K }: Setting, movesD: boolean, before: Iterate, now: Iterate, bar: Adjoints): Adjoints {
  const b = plans.map(({ K, masses, weight }, k) => {
    const a = applySigned(K, times(bar.b[k], bar.alpha, weight), [now.pushed[k], -1], [now.a[k], 1])
    return applySigned(transpose(K), a, [over(masses, now.a[k]), -1], [before.b[k], 1])
  })
  const alpha = monomial([[bar.d, movesD ? 0.5 : 0], ...b.map((each): Factor => [each, -1])])
  if (!movesD) return { alpha, d: alpha, b }
  const smoothedD = times(times(before.lastD, before.alpha), before.d, -2)
  const throughK = applySigned(K, bar.d, [smoothedD, -1], [before.lastD, 1])
  return { alpha, d: times(alpha, over(bar.d, throughK), 0.5), b }
}

/** Reverse mode (Bonneel, Peyré and Cuturi 2016), from the adjoint of the last log α. */
function backward(run: Run, setting: Setting, movesD: boolean, tape: readonly Iterate[], seed: Float64Array) {
  // Of order 1, which every executor holds best.
  const scale = Math.max(...extremes(seed).map(Math.abs)) || 1
  const one = store(run, ones(seed.length))
  const start = () => {
    const alpha = fromLogs(seed.map((value) => value / scale))
    const bar: Adjoints = { alpha, d: alpha, b: setting.plans.map(() => one) }
    return { bar, t: tape.length - 1, gradient: new Float64Array(setting.plans.length) }
  }
  return loop(run, start, function* ({ bar, t, gradient: later }) {
    const shares = yield* read(run, dots(one, bar.alpha, tape[t].pushed))
    const gradient = later.map((slope, k) => slope + scale * shares[k])
    return t === 0 ? done(gradient) : { bar: retreated(setting, movesD, tape[t - 1], tape[t], bar), t: t - 1, gradient }
  })
}

/**
 * The last α at mass 1, the greatest L1 error in the rows of its plans, and the gradient in the weights, up to a constant,
 * of a loss whose gradient in α is `cotangentAt` it.
 */
export const differentiated = (
  run: Run,
  { setting: given, start, sweeps, movesD }: Unrolled,
  weights: Float64Array,
  cotangentAt: (masses: Float64Array) => Float64Array,
) =>
  scoped(run, function* () {
    const setting = withWeights(given, weights)
    const { plans } = setting
    const rules: Rules = movesD ? setting : { ...setting, nextD: (d) => d }
    const tape: Iterate[] = []
    while (tape.length < sweeps) {
      tape.push(yield* scoped(run, () => sweep(rules, tape.at(-1) ?? start)))
      run.countSweep()
    }
    const { a, pushed, lastD } = tape[sweeps - 1]
    const { beta, pulled } = atFixedD(setting, lastD).sweep(a, pushed)
    const distances = plans.map(({ masses }, k) => distance(masses, times(a[k], pulled[k])))
    const errors = yield* read(run, distances, beta)
    const masses = yield* downloadMasses(run, beta)
    const cotangent = cotangentAt(masses)
    const mean = integrate(masses, cotangent)
    const seed = masses.map((mass, i) => mass * (cotangent[i] - mean))
    const gradient = yield* backward(run, setting, movesD, tape, seed)
    return { masses, gradient, marginalError: extremes(errors)[1] }
  })

export const fromOnes = (setting: Setting, sweeps: number): Unrolled => ({
  setting,
  start: startAtOnes(setting),
  sweeps,
  movesD: setting.objective.movesD,
})
