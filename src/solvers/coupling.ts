import type { Field, Kernel, Scalar, Workspace } from '../executors/workspace.js'
import type { Geometry } from '../geometry/geometry.js'
import { costError, costRange, costSize, rowSpread } from '../geometry/range.js'
import type { Cells, Occupied } from '../measures/occupied.js'
import type { Run, Steps } from './run/run.js'

/** A plan diag(a) K diag(b), whose rows are the occupied cells of one measure and should sum to its masses. */
export class Coupling {
  readonly masses: Field
  /** max C − min C, or more. */
  readonly range: number
  /** The most by which the rows' potential can vary. */
  readonly spread: number
  /** max |C|, or more. */
  readonly costSize: number
  /** The most by which the executor's C can be off. */
  readonly costError: number
  /** ⟨masses, log masses⟩ */
  readonly negativeEntropy: Scalar
  kernel: Kernel
  a: Field
  b: Field
  /** Kᵀa, after `pushRows`. */
  pushed: Field
  /** The plan's row sums, after `sumRows`. */
  rowSums: Field

  constructor(
    private readonly workspace: Workspace,
    public geometry: Geometry,
    readonly rows: Occupied,
    readonly columns: Cells,
    public weight = 1,
  ) {
    this.range = costRange(geometry, rows.cells, columns)
    this.spread = rowSpread(geometry, rows.cells, columns)
    this.costSize = costSize(geometry, rows.cells, columns)
    this.costError = costError(geometry, this.costSize, workspace.precision)
    this.kernel = workspace.kernel(geometry, rows.cells, columns)
    this.masses = workspace.upload(rows.logMasses())
    this.negativeEntropy = workspace.meanLog(this.masses, this.masses)
    this.a = workspace.ones(this.kernel.rows)
    this.rowSums = workspace.ones(this.kernel.rows)
    this.b = workspace.ones(this.kernel.columns)
    this.pushed = workspace.ones(this.kernel.columns)
    this.resetRows()
  }

  /** The potential f = ε log(a / masses) becomes 0. */
  resetRows(): void {
    this.workspace.multiply(this.a, [[this.masses, 1]])
  }

  /** Moves to the same cost at another ε, keeping the potential f. */
  moveTo(geometry: Geometry): void {
    const ratio = this.geometry.epsilon / geometry.epsilon
    if (ratio === 1) return
    this.workspace.multiply(this.a, [
      [this.masses, 1 - ratio],
      [this.a, ratio],
    ])
    this.workspace.free(this.kernel)
    this.kernel = this.workspace.kernel(geometry, this.rows.cells, this.columns)
    this.geometry = geometry
  }

  free(): void {
    this.workspace.free(this.kernel, this.masses, this.a, this.b, this.pushed, this.rowSums)
  }
}

/** No log a has further to go than the costs range, and the logarithms of the masses. */
export const farthestMove = ({ range, geometry }: Coupling): number => range / geometry.epsilon + 1000

// Sinkhorn's steps. Each takes all the plans at once, so that an executor can work on them side by side.

/** a ← masses / K b */
export function fitRows(workspace: Workspace, plans: readonly Coupling[]): void {
  workspace.apply(plans.map(({ a, kernel, b }) => ({ out: a, kernel, x: b })))
  for (const { a, masses } of plans)
    workspace.multiply(a, [
      [masses, 1],
      [a, -1],
    ])
}

/** pushed ← Kᵀa */
export function pushRows(workspace: Workspace, plans: readonly Coupling[]): void {
  workspace.apply(plans.map(({ pushed, kernel, a }) => ({ out: pushed, kernel, x: a, transposed: true })))
}

/** b ← target / Kᵀa, after `pushRows`. */
export function fitColumns(workspace: Workspace, plans: readonly Coupling[], target: Field): void {
  for (const { b, pushed } of plans)
    workspace.multiply(b, [
      [target, 1],
      [pushed, -1],
    ])
}

/** rowSums ← a ⊙ K b */
export function sumRows(workspace: Workspace, plans: readonly Coupling[]): void {
  workspace.apply(plans.map(({ rowSums, kernel, b }) => ({ out: rowSums, kernel, x: b })))
  for (const { rowSums, a } of plans)
    workspace.multiply(rowSums, [
      [rowSums, 1],
      [a, 1],
    ])
}

/** Gives each potential f the mean 0. A constant in it changes nothing but the rounding, which grows with it. */
export function* centre(run: Run, plans: readonly Coupling[]): Steps<void> {
  const { workspace } = run
  const means = yield* run.read(
    plans.flatMap(({ masses, a, negativeEntropy }) => [workspace.meanLog(masses, a), negativeEntropy]),
  )
  plans.forEach(({ a }, k) => workspace.multiply(a, [[a, 1]], means[2 * k + 1] - means[2 * k]))
}
