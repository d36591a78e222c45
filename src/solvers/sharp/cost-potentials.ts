// The gradient of A_ε = ⟨C, π_ε⟩ (Luise, Rudi, Pontil and Ciliberto 2018). A change in the marginals moves log π_ij by
// some u_i + v_j, so it moves ⟨C, π⟩ as it would move ⟨p ⊕ q, π⟩, where p_i + q_j is the least-squares fit to C_ij under
// π. So p and q are the two gradients. They are not the dual potentials, which are the gradients of OT_ε.
//
// If α is not given but follows d, as α = d ⊙ P, the fit is held to Σ w q_k = 0 instead. What that leaves unexplained in
// a column, ρ, is the same for every plan, and α ⊙ ρ is the gradient of Σ w A_ε in log d.
import type { Factor, Field } from '../../executors/workspace.js'
import { occupiedCount } from '../../measures/occupied.js'
import { sizeOf } from '../../measures/support.js'
import { sumOver } from '../../measures/vectors.js'
import { barycenterNumbers, type Problem } from '../barycenter/problem.js'
import type { Sweep } from '../barycenter/sweep.js'
import { meanOf, type Conditional } from '../conditional.js'
import type { Coupling } from '../coupling.js'
import type { Run, Steps } from '../run/run.js'
import { meanCostNumbers, meanCostOf, type MeanCost } from './mean-cost.js'

/** Steps with no new least residual after which a solve gives up. */
const PATIENCE = 200

export function sharpNumbers(problem: Problem): number {
  const { inputs, geometry } = problem
  const perInput = (k: number) => {
    const rows = occupiedCount(inputs[k].masses)
    return meanCostNumbers(inputs[k].geometry, rows) + 6 * rows + 2 * sizeOf(geometry.columns)
  }
  return barycenterNumbers(problem) + sumOver(inputs.length, perInput)
}

type RowVector = 'residual' | 'direction' | 'image'

/** One plan's fit. All but `sums` are signed vectors. */
export class CostFit {
  readonly p: Field
  readonly q: Field
  readonly residual: Field
  readonly direction: Field
  readonly image: Field
  /** The mean cost of each column. */
  readonly columnCosts: Field
  /** K b */
  readonly sums: Field
  /** The dual potential f/ε that `p` was last fitted beside. */
  readonly potential: Field
  readonly meanCost: MeanCost

  constructor(
    { workspace }: Run,
    readonly plan: Coupling,
    unit: number,
  ) {
    const [onRows, onColumns] = [plan.a, plan.b].map(
      ({ size }) =>
        () =>
          workspace.ones(size),
    )
    this.p = onRows()
    this.residual = onRows()
    this.direction = onRows()
    this.image = onRows()
    this.sums = onRows()
    this.potential = onRows()
    this.q = onColumns()
    this.columnCosts = onColumns()
    this.meanCost = meanCostOf(workspace, plan.geometry, plan.rows.cells, unit)
  }

  get overRows(): Conditional {
    return { kernel: this.plan.kernel, scaling: this.plan.b, sums: this.sums, transposed: false }
  }

  get overColumns(): Conditional {
    return { kernel: this.plan.kernel, scaling: this.plan.a, sums: this.plan.pushed, transposed: true }
  }
}

/** Keeps p and q of each of a sweep's plans, in multiples of `unit`, so that each solve starts from the last. */
export class CostPotentials {
  readonly fits: readonly CostFit[]
  /** ρ, if α follows d. */
  readonly unexplained: Field

  constructor(
    private readonly run: Run,
    private readonly sweep: Sweep,
    private readonly unit: number,
    private readonly followsD: boolean,
  ) {
    this.fits = sweep.plans.map((plan) => new CostFit(run, plan, unit))
    this.unexplained = sweep.newField()
  }

  /**
   * Conjugate gradients on p_i + E[q | i] = E[C | i] with q_j = E[C − p | j] − ρ_j, until the root mean square residual
   * is within the tolerance. The plans must have been assessed. Gives that residual, and Σ w A_ε.
   */
  *solve(tolerance: number): Steps<{ residual: number; value: number }> {
    const { run, fits, sweep } = this
    const { workspace } = run
    this.start()
    let square = yield* this.product('residual', 'residual')
    for (let idle = 0, least = square; square > tolerance ** 2 && idle < PATIENCE && !run.stopped; idle++) {
      workspace.applySigned(fits.map((fit) => meanOf(fit.q, fit.direction, fit.overColumns)))
      this.constrain()
      workspace.applySigned(fits.map((fit) => meanOf(fit.image, fit.q, fit.overRows)))
      for (const { image, direction } of fits) this.combine(image, -1, direction, 1)
      const curvature = yield* this.product('direction', 'image')
      // Between lumps of a plan that share next to no mass, p's offsets are not determined.
      if (!(curvature > 64 * workspace.precision * (yield* this.product('direction', 'direction')))) break
      for (const { p, residual, direction, image } of fits) {
        this.combine(p, 1, direction, square / curvature)
        this.combine(residual, 1, image, -square / curvature)
      }
      const next = yield* this.product('residual', 'residual')
      for (const { direction, residual } of fits) this.combine(direction, next / square, residual, 1)
      square = next
      if (square < 0.8 * least) [least, idle] = [square, 0]
      run.countSweep()
    }
    this.fitColumns()
    // With the true marginals for the plan's, the errors of the plan and of the fit count only as their product.
    const [rest, ...means] = yield* run.read([
      workspace.meanLog(sweep.target, this.unexplained),
      ...fits.flatMap(({ plan, p, q }) => [workspace.meanLog(plan.masses, p), workspace.meanLog(sweep.target, q)]),
    ])
    const value = rest + sumOver(means.length, (i) => fits[i >> 1].plan.weight * means[i])
    return { residual: Math.sqrt(square), value }
  }

  private *product(x: RowVector, y: RowVector): Steps<number> {
    const { run, fits } = this
    const parts = yield* run.read(
      fits.flatMap((fit) => run.workspace.meanLogProducts(fit.plan.rowSums, fit[x], [fit[y]])),
    )
    return sumOver(fits.length, (k) => fits[k].plan.weight * parts[k])
  }

  /** Moves Σ w q_k out of each q_k and into ρ. */
  private constrain(): void {
    if (!this.followsD) return
    const { fits, unexplained } = this
    this.run.workspace.multiply(
      unexplained,
      fits.map(({ q, plan }): Factor => [q, plan.weight]),
    )
    for (const { q } of fits) this.combine(q, 1, unexplained, -1)
  }

  /** x ← keep · x + share · y */
  private combine(x: Field, keep: number, y: Field, share: number): void {
    this.run.workspace.multiply(x, [
      [x, keep],
      [y, share],
    ])
  }

  /** q ← E[C − p | j] − ρ */
  private fitColumns(): void {
    this.run.workspace.applySigned(this.fits.map((fit) => meanOf(fit.q, fit.p, fit.overColumns)))
    for (const { q, columnCosts } of this.fits) this.combine(q, -1, columnCosts, 1)
    this.constrain()
  }

  private start(): void {
    const { fits, run, unit } = this
    const { workspace } = run
    for (const fit of fits) {
      const { plan, p, potential, sums } = fit
      workspace.multiply(sums, [
        [plan.rowSums, 1],
        [plan.a, -1],
      ])
      // At a small ε, p is f plus a correction of order ε, so it follows f.
      if (unit === plan.geometry.epsilon) {
        this.combine(p, 1, potential, -1)
        workspace.multiply(potential, [[sums, -1]])
        this.combine(p, 1, potential, 1)
      }
      fit.meanCost(fit.columnCosts, fit.overColumns)
      fit.meanCost(fit.residual, fit.overRows)
    }
    this.fitColumns()
    workspace.applySigned(fits.map((fit) => meanOf(fit.image, fit.q, fit.overRows)))
    for (const { residual, direction, p, image } of fits) {
      workspace.multiply(residual, [
        [residual, 1],
        [p, -1],
        [image, -1],
      ])
      workspace.multiply(direction, [[residual, 1]])
    }
  }
}

/** ε, unless the costs differ by less. */
export const sharpUnit = ({ plans }: Sweep): number =>
  Math.min(plans[0].geometry.epsilon, Math.max(...plans.map(({ range }) => range)) || Infinity)
