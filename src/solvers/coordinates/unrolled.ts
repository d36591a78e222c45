import type { Factor, Field } from '../../executors/workspace.js'
import { occupiedCount } from '../../measures/occupied.js'
import { sizeOf } from '../../measures/support.js'
import { extremes, integrate, sumOver } from '../../measures/vectors.js'
import { barycenterNumbers, type Problem } from '../barycenter/problem.js'
import type { Sweep } from '../barycenter/sweep.js'
import type { Run, Steps } from '../run/run.js'

/** What the way back needs of one sweep. */
interface Record {
  /** K b_k, from which this sweep's a_k came. */
  readonly sums: readonly Field[]
  /** Kᵀa_k */
  readonly pushed: readonly Field[]
  readonly d: Field
  readonly smoothedD: Field
  readonly alpha: Field
}

export function unrolledNumbers(problem: Problem, sweeps: number): number {
  const rows = sumOver(problem.inputs.length, (k) => occupiedCount(problem.inputs[k].masses))
  return (
    barycenterNumbers(problem) + (sweeps + 2) * (rows + (problem.inputs.length + 3) * sizeOf(problem.geometry.columns))
  )
}

/**
 * A fixed number of sweeps of Algorithm 1 as a function of the weights, with its derivative by reverse mode (Bonneel,
 * Peyré and Cuturi 2016). They start from the sweep's a_k and d, which stay as they are.
 */
export class Unrolled {
  private readonly tape: readonly Record[]
  private readonly a: readonly Field[]
  /** Adjoints of the logarithms, as signed vectors. */
  private readonly aBar: readonly Field[]
  private readonly columnBars: readonly Field[]
  private readonly dBar: Field
  private readonly alphaBar: Field
  private readonly spare: Field
  private readonly ones: Field

  constructor(
    private readonly run: Run,
    private readonly sweep: Sweep,
    sweeps: number,
    /** Whether d moves. */
    private readonly debiases = sweep.problem.method === 'debiased',
  ) {
    const onRows = () => sweep.plans.map(({ a }) => run.workspace.ones(a.size))
    const onColumns = () => sweep.plans.map(() => sweep.newField())
    this.ones = sweep.newField()
    this.tape = Array.from({ length: sweeps }, (_, t) => ({
      sums: onRows(),
      pushed: onColumns(),
      d: t > 0 && this.debiases ? sweep.newField() : sweep.d,
      smoothedD: this.debiases ? sweep.newField() : this.ones,
      alpha: sweep.newField(),
    }))
    this.a = onRows()
    this.aBar = onRows()
    this.columnBars = onColumns()
    this.dBar = sweep.newField()
    this.alphaBar = sweep.newField()
    this.spare = sweep.newField()
  }

  /** The last α, scaled to mass 1. */
  *forward(weights: Float64Array): Steps<Float64Array> {
    const { run, sweep, tape } = this
    const { workspace } = run
    tape.forEach(({ pushed, d, alpha }, t) => {
      if (t > 0) this.advance(t)
      workspace.apply(
        sweep.plans.map(({ kernel, a }, k) => ({ out: pushed[k], kernel, x: t > 0 ? this.a[k] : a, transposed: true })),
      )
      workspace.multiply(alpha, [[d, 1], ...pushed.map((field, k): Factor => [field, weights[k]])])
      run.countSweep()
    })
    const { alpha } = tape[tape.length - 1]
    workspace.normalize(alpha)
    return (yield* run.download(alpha)).map(Math.exp)
  }

  /** The gradient of ⟨cotangent, α⟩ in the weights, up to a constant. `weights` and `masses` are those of `forward`. */
  *backward(weights: Float64Array, masses: Float64Array, cotangent: Float64Array): Steps<Float64Array> {
    const { run, tape, alphaBar, dBar, columnBars } = this
    const { workspace } = run
    const mean = integrate(masses, cotangent)
    const seed = masses.map((mass, i) => mass * (cotangent[i] - mean))
    // Of order 1, which every executor holds best.
    const scale = Math.max(...extremes(seed).map(Math.abs)) || 1
    run.assign(
      alphaBar,
      seed.map((value) => value / scale),
    )
    for (const bar of columnBars) workspace.multiply(bar, [])
    workspace.multiply(dBar, [[alphaBar, 1]])

    const gradient = new Float64Array(weights.length)
    for (let t = tape.length - 1; t >= 0; t--) {
      const shares = yield* run.read(workspace.meanLogProducts(this.ones, alphaBar, tape[t].pushed))
      shares.forEach((share, k) => (gradient[k] += scale * share))
      if (t > 0) this.retreat(t, weights)
    }
    return gradient
  }

  /** The greatest L1 error in the rows of the last sweep's plans, after `forward`. */
  *marginalError(): Steps<number> {
    const { run, sweep, tape, spare } = this
    const { workspace } = run
    const errors = sweep.plans.map(({ kernel, masses, a, rowSums }, k) => {
      workspace.apply([{ out: rowSums, kernel, x: this.fittedColumns(spare, tape.length - 1, k) }])
      if (tape.length > 1) this.fitRows(tape.length - 1, k)
      workspace.multiply(rowSums, [
        [rowSums, 1],
        [tape.length > 1 ? this.a[k] : a, 1],
      ])
      return workspace.distance(masses, rowSums)
    })
    return extremes(yield* run.read(errors))[1]
  }

  /** b_k ← α / Kᵀa_k, at the end of sweep t. */
  private fittedColumns(b: Field, t: number, k: number): Field {
    const { alpha, pushed } = this.tape[t]
    this.run.workspace.multiply(b, [
      [alpha, 1],
      [pushed[k], -1],
    ])
    return b
  }

  /** a_k ← α_k / K b_k, at the start of sweep t. */
  private fitRows(t: number, k: number): Field {
    this.run.workspace.multiply(this.a[k], [
      [this.sweep.plans[k].masses, 1],
      [this.tape[t].sums[k], -1],
    ])
    return this.a[k]
  }

  /** From the α of sweep t − 1 to the a_k and d of sweep t. */
  private advance(t: number): void {
    const { run, sweep, tape } = this
    const [before, now] = [tape[t - 1], tape[t]]
    run.workspace.apply(
      sweep.plans.map(({ kernel, b }, k) => ({ out: now.sums[k], kernel, x: this.fittedColumns(b, t - 1, k) })),
    )
    sweep.plans.forEach((_, k) => this.fitRows(t, k))
    if (!this.debiases) return
    sweep.smooth(before.smoothedD, before.d)
    run.workspace.multiply(now.d, [
      [before.d, 0.5],
      [before.alpha, 0.5],
      [before.smoothedD, -0.5],
    ])
  }

  /**
   * Takes the adjoints of α and d from sweep t to sweep t − 1. Between calls `columnBars` holds minus those of the b_k.
   * The adjoint of y = K x, in logarithms, is x̄ = x ⊙ Kᵀ(ȳ / y).
   */
  private retreat(t: number, weights: Float64Array): void {
    const { run, sweep, tape, alphaBar, dBar, aBar, columnBars, spare } = this
    const { workspace } = run
    const [before, now] = [tape[t - 1], tape[t]]
    workspace.applySigned(
      sweep.plans.map(({ kernel }, k) => {
        workspace.multiply(columnBars[k], [
          [alphaBar, weights[k]],
          [columnBars[k], 1],
        ])
        return { out: aBar[k], kernel, x: columnBars[k], inner: [now.pushed[k], -1], outer: [this.fitRows(t, k), 1] }
      }),
    )
    workspace.applySigned(
      sweep.plans.map(({ kernel, b }, k) => ({
        out: columnBars[k],
        kernel,
        x: aBar[k],
        inner: [now.sums[k], -1],
        outer: [this.fittedColumns(b, t - 1, k), 1],
        transposed: true,
      })),
    )
    workspace.multiply(alphaBar, [[dBar, this.debiases ? 0.5 : 0], ...columnBars.map((bar): Factor => [bar, -1])])
    if (!this.debiases) return
    const { selfKernel: kernel } = sweep
    workspace.applySigned([{ out: spare, kernel, x: dBar, inner: [before.smoothedD, -1], outer: [before.d, 1] }])
    workspace.multiply(dBar, [
      [alphaBar, 1],
      [dBar, 0.5],
      [spare, -0.5],
    ])
  }
}
