import type { Factor, Field, Kernel, Scalar, Workspace } from '../../executors/workspace.js'
import { costError, costSize } from '../../geometry/range.js'
import { occupiedPart } from '../../measures/occupied.js'
import { sizeOf } from '../../measures/support.js'
import { tabulate } from '../../measures/vectors.js'
import { Coupling, fitColumns, fitRows, pushRows } from '../coupling.js'
import type { Couplings } from '../fit.js'
import type { Problem } from './problem.js'

/** The variables of Algorithm 1, and its lines. All three methods share them and differ only in the rule for d. */
export class Sweep implements Couplings {
  readonly plans: readonly Coupling[]
  readonly d: Field
  /** P = Π (Kᵀa_k)^w_k */
  readonly pooled: Field
  /** The barycenter α. */
  readonly target: Field
  readonly isFree = true
  private madeKernel: Kernel | undefined
  /** The plans' ε when d last followed it. */
  private epsilon: number
  private ownCostSize: number | undefined

  constructor(
    readonly workspace: Workspace,
    readonly problem: Problem,
  ) {
    this.plans = problem.inputs.map(
      ({ geometry, masses, weight }) => new Coupling(workspace, geometry, occupiedPart(masses), undefined, weight),
    )
    this.d = this.newField()
    this.pooled = this.newField()
    this.target = this.newField()
    this.epsilon = problem.geometry.epsilon
  }

  /** log K_jj^power at the plans' ε. K's diagonal is 1 for every cost but a matrix. */
  private logDiagonal(power: number, epsilon: number): Float64Array | undefined {
    const { geometry, method } = this.problem
    if (geometry.kind !== 'matrix' || method !== 'debiased') return undefined
    return tabulate(this.d.size, (j) => (-power * geometry.matrix[j][j]) / epsilon)
  }

  /** x ← x ⊙ K_jj^power */
  timesDiagonal(x: Field, power: number, epsilon = this.problem.geometry.epsilon): void {
    const logs = this.logDiagonal(power, epsilon)
    if (!logs) return
    const diagonal = this.workspace.upload(logs)
    this.workspace.multiply(x, [
      [x, 1],
      [diagonal, 1],
    ])
    this.workspace.free(diagonal)
  }

  /** At a small ε, d ⊙ K d = α makes d nearly K_jj^−½. That factor of d goes with the plans' ε. */
  follow(): void {
    const { epsilon } = this.plans[0].geometry
    this.timesDiagonal(this.d, -0.5 * (1 - epsilon / this.epsilon), epsilon)
    this.epsilon = epsilon
  }

  /** Ones on the barycenter's support. */
  newField(): Field {
    return this.workspace.ones(sizeOf(this.problem.geometry.columns))
  }

  /** The a_k. */
  get rows(): Field[] {
    return this.plans.map(({ a }) => a)
  }

  /** The most by which rounding moves a term in K d or K e, whose logarithms reach this and cost/ε. */
  ownError(magnitude: number): number {
    const { workspace } = this
    const { geometry } = this.problem
    const size = (this.ownCostSize ??= costSize(geometry))
    return (
      workspace.rounding(2 * magnitude + size / geometry.epsilon, geometry) +
      (1.5 * costError(geometry, size, workspace.precision)) / geometry.epsilon
    )
  }

  /** Copies the a_k of a sweep with the same inputs. */
  takeRows(other: Sweep): void {
    this.plans.forEach(({ a }, k) => this.workspace.multiply(a, [[other.plans[k].a, 1]]))
  }

  /** K on the barycenter's support, for `debiased`. */
  get selfKernel(): Kernel {
    return (this.madeKernel ??= this.workspace.kernel(this.problem.geometry))
  }

  /** out ← K x, on the barycenter's support. */
  smooth(out: Field, x: Field): void {
    this.workspace.apply([{ out, kernel: this.selfKernel, x }])
  }

  /** a_k ← α_k / K b_k */
  fitInputs(): void {
    fitRows(this.workspace, this.plans)
  }

  /** P ← Π (Kᵀa_k)^w_k */
  pool(): void {
    pushRows(this.workspace, this.plans)
    this.workspace.multiply(
      this.pooled,
      this.plans.map(({ pushed, weight }): Factor => [pushed, weight]),
    )
  }

  /** α ← d ⊙ P */
  formBarycenter(): void {
    this.workspace.multiply(this.target, [
      [this.d, 1],
      [this.pooled, 1],
    ])
  }

  /** b_k ← α / Kᵀa_k */
  fitBarycenter(): void {
    fitColumns(this.workspace, this.plans, this.target)
  }

  /** d stays 1 for `ibp`, becomes α for `product`, and √(d ⊙ α / K d) for `debiased`. Overwrites P. */
  updateD(): void {
    const { workspace, d, target, pooled: smoothed } = this
    if (this.problem.method === 'product') {
      workspace.multiply(d, [[target, 1]])
      // This changes no shape. Without it the mass of α swings for ever, with a period of six sweeps.
      workspace.normalize(d)
    }
    if (this.problem.method !== 'debiased') return
    this.smooth(smoothed, d)
    workspace.multiply(d, [
      [d, 0.5],
      [target, 0.5],
      [smoothed, -0.5],
    ])
  }

  /** From the current a_k, makes every plan's columns the same α of mass 1. Gives log ⟨d, P⟩. */
  fitColumns(): Scalar {
    this.pool()
    return this.fitColumnsToPool()
  }

  fitColumnsToPool(): Scalar {
    this.formBarycenter()
    const logMass = this.workspace.normalize(this.target)
    this.fitBarycenter()
    return logMass
  }

  free(): void {
    for (const plan of this.plans) plan.free()
    this.workspace.free(this.d, this.pooled, this.target, ...(this.madeKernel ? [this.madeKernel] : []))
  }

  /** The plans from each input to α as it stands, which they leave alone. */
  get towardsTarget(): Couplings {
    const fitColumns = () => {
      this.pool()
      this.fitBarycenter()
      return this.workspace.meanLog(this.target, this.pooled)
    }
    return { plans: this.plans, target: this.target, fitColumns }
  }

  /** For `assess`, when P is up to date. */
  get alreadyPooled(): Couplings {
    return { plans: this.plans, target: this.target, fitColumns: () => this.fitColumnsToPool() }
  }
}
