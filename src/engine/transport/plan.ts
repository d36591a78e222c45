import {
  kernel,
  meanLog,
  powerMean,
  tabulated,
  times,
  type Field,
  type Fields,
  type Kernel,
  type Scalar,
} from '../../fields/algebra.js'
import type { Geometry } from '../../geometry/geometry.js'
import { costError, costRange, roundedCosts, rowSpread } from '../../geometry/range.js'
import type { Cells, Occupied } from '../../measures/occupied.js'
import type { Run } from '../run/run.js'

/** What is fixed of a plan diag(a) K diag(b), whose rows are the occupied cells of one measure. */
export interface Plan {
  readonly geometry: Geometry
  readonly rows: Cells
  readonly columns: Cells
  readonly weight: number
  readonly K: Kernel
  /** With this, the plan has mass 1 and pays ρ KL for each marginal that strays. docs/unbalanced.md has the rest. */
  readonly rho?: number
  /** What the rows should sum to. */
  readonly masses: Field
  /** ⟨masses, log masses⟩ */
  readonly negativeEntropy: Scalar
  /** max C − min C, or more. */
  readonly range: number
  /** The most by which the rows' potential can vary. */
  readonly spread: number
  /** No C is under the first or over the second. */
  readonly costBounds: readonly [number, number]
  /** The most by which the executor's C can be off, apart from the round-off of a matrix entry. */
  readonly costError: number
  /** Whether the bound on its marginal residual only steers the solver, because a feasible plan is built afterwards. */
  readonly isBoundedAfterwards: boolean
}

/** One sweep from the scalings a. Its plans diag(a) K diag(b) have exact columns. */
export interface Sweep {
  readonly a: Fields
  /** Kᵀa */
  readonly pushed: Fields
  /** What every plan's columns sum to. With a ρ: what they are drawn to, or for a barycenter their mean. */
  readonly beta: Field
  /** For a barycenter with a ρ: itself, at mass 1. */
  readonly drawnTo?: Field
  /** The part of the dual objective that the columns take off, times the iteration's `marginalExponent` if it has one. */
  readonly columnTerm: Scalar
  readonly b: Fields
  /** K b */
  readonly pulled: Fields
  /** The a of the next sweep. */
  readonly next: Fields
}

/** A fixed-point iteration on the scalings of plans that are solved together. */
export interface Iteration {
  readonly plans: readonly Plan[]
  /** Set if their columns are a barycenter, which is then proportional to (d ⊙ Π (Kᵀa_k)^w_k) to this power. It is 1/(1 + λ). */
  readonly marginalExponent?: number
  /** `pushed` may be given if it is at hand. */
  sweep(a: Fields, pushed?: Fields): Sweep
  /** The same iteration on the same plans at another ε. */
  on(plans: readonly Plan[]): Iteration
}

export function planBetween(
  run: Run,
  geometry: Geometry,
  occupied: Occupied,
  columns: Cells,
  weight = 1,
  rho?: number,
): Plan {
  const { cells: rows } = occupied
  run.arithmetic.admit?.(geometry, rows, columns)
  const K = kernel(geometry, rows, columns)
  const bounds = roundedCosts(geometry, rows, columns)
  const masses = tabulated(K.rows, occupied.logMasses, true)
  return {
    geometry,
    rows,
    columns,
    weight,
    rho,
    K,
    masses,
    negativeEntropy: meanLog(masses, masses),
    range: costRange(geometry, rows, columns),
    spread: rowSpread(geometry, rows, columns),
    costBounds: bounds,
    costError: costError(
      geometry,
      geometry.kind === 'matrix' ? 0 : Math.max(-bounds[0], bounds[1]),
      run.arithmetic.precision,
    ),
    isBoundedAfterwards: false,
  }
}

export const weightsOf = (plans: readonly Plan[]): number[] => plans.map(({ weight }) => weight)

/** θ = ε / (ρ + ε), the share of its way that a marginal is spared. It is 0 in a balanced problem. */
export const thetaOf = ([{ rho = Infinity, geometry }]: readonly Plan[]): number =>
  geometry.epsilon / (rho + geometry.epsilon)

/** The scaling that draws sums to their masses: masses / sums^(1−θ). */
export const fitted = (masses: Field, sums: Field, theta: number): Field => times(masses, sums, theta - 1)

/** P: the geometric mean of the Kᵀa_k, or with a ρ their mean of power θ. */
export const pooled = (plans: readonly Plan[], pushed: Fields): Field =>
  powerMean(pushed, weightsOf(plans), thetaOf(plans))

/** No log a has further to go than the costs range, and the logarithms of the masses. */
export const farthestMove = ({ range, geometry }: Plan): number => range / geometry.epsilon + 1000

/** The greatest range of any plan's costs. */
export const rangeOf = ({ plans }: Pick<Iteration, 'plans'>): number =>
  plans.reduce((widest, { range }) => Math.max(widest, range), 0)
