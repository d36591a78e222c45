import type { SmallGridJob } from './small-grids.js'

/** A field and its power. */
export type Raised = readonly [address: number, power: number]

/** One direction of a kernel. Arguments are the addresses of padded arrays of logarithms. */
export interface Operator {
  apply(out: number, x: number): void
  /** `apply` as a job to run beside others, where that is the faster way. */
  asJob?(out: number, x: number): SmallGridJob | undefined
  /** Signed products that differ in x alone, where they can share the work. */
  applySigned?(outs: readonly number[], xs: readonly number[], inner: Raised, outer: Raised): void
  /** Σ a_i K_ij (C_ij / ε) b_j */
  scaledCost(a: number, b: number): number
}

/** K and Kᵀ. */
export interface Operators {
  readonly forward: Operator
  readonly backward: Operator
}
