import type { Geometry } from '../geometry/geometry.js'
import type { Cells } from '../measures/occupied.js'

/** Non-negative numbers of unbounded range: e^±10⁶ is ordinary. How they are held is the executor's secret. */
export interface Field {
  readonly size: number
}

/** K = exp(−C/ε) between chosen rows and columns. */
export interface Kernel {
  readonly rows: number
  readonly columns: number
}

/** The result of a reduction. It has a value only through `read`. */
export interface Scalar {
  readonly kind: 'scalar'
}

/** A field and the power that it is raised to. */
export type Factor<F extends Field = Field> = readonly [field: F, power: number]

/** out = K x, or Kᵀ x. */
export interface Product<F extends Field = Field, K extends Kernel = Kernel> {
  readonly out: F
  readonly kernel: K
  readonly x: F
  readonly transposed?: boolean
}

/**
 * A field's logarithms also serve as a signed vector, which `multiply` adds and scales. This is the product for those:
 * log out = outer ⊙ K (inner ⊙ log x), or with Kᵀ. A zero in x, inner or outer counts as 0, whatever its power.
 */
export interface SignedProduct<F extends Field = Field, K extends Kernel = Kernel> extends Product<F, K> {
  readonly inner: Factor<F>
  readonly outer: Factor<F>
}

/**
 * The memory and the operations of one solve. Operations are queued in order and return at once;
 * only `read` and `download` may wait. `out` may be one of the operands, except in the products with K.
 */
export interface Workspace {
  /** The relative rounding error of one operation. */
  readonly precision: number
  /** Sweeps worth queueing between two reads: 1 where a read is free. */
  readonly sweepsPerRead: number
  /**
   * The most that rounding moves the logarithm of a plan's marginal, on average over its mass, when those of its
   * scalings are this large. Half is for a product with Kᵀ, and half for one with K. Every bound counts it, so it errs high.
   */
  rounding(magnitude: number, geometry?: Geometry): number
  /** Refuses at once a kernel that it could not make, or hold fields for. Kernels are made only when first applied. */
  admit?(geometry: Geometry, rows: Cells, columns: Cells): void

  /** With arbitrary contents, to be written by one of the operations. */
  allocate(size: number): Field
  /** Where to write a result whose operand `spent` is needed no longer. It frees that, unless it gives it. Default: there. */
  replace?(spent: Field): Field
  /** The field whose logarithms these are. */
  upload(logs: Float64Array): Field
  /** `isBrief` says that it will be applied only a few times, so that it is not worth tabulating. */
  kernel(geometry: Geometry, rows?: Cells, columns?: Cells, isBrief?: boolean): Kernel
  /** Gives memory back before `close` does. */
  free(...items: readonly (Field | Kernel)[]): void
  close(): void

  /** In any order or all at once, so no `out` may be another product's `x` or `out`. */
  apply(products: readonly Product[]): void
  /** The same rule. Each outer_i K_ij inner_j must be a share, as in a conditional mean: about 1 at most. */
  applySigned(products: readonly SignedProduct[]): void
  /** out = e^logScale Π field^power. A zero in any factor gives zero, unless its power is 0. */
  multiply(out: Field, factors: readonly Factor[], logScale?: number): void
  /** out = x + y */
  add(out: Field, x: Field, y: Field): void
  /** out = max(x − y, 0) */
  excess(out: Field, x: Field, y: Field): void
  /** out = x · (x / previous)^momentum, with the ratio held within e^±logLimit. 0 where x is 0. */
  extrapolate(out: Field, x: Field, previous: Field, momentum: number, logLimit: number): void
  /**
   * out = (p x^power + q y^power)^(1/power), for positive x and y, shares p + q = 1 and a power in (0, 1].
   * However small that is, the result is within `powerMeanError`.
   */
  powerMean(out: Field, x: Field, y: Field, p: number, q: number, power: number): void
  /** x = x / Σ x. Gives log Σ x. */
  normalize(x: Field): Scalar

  /** log Σ x */
  logSum(x: Field): Scalar
  /** log max x */
  logMax(x: Field): Scalar
  /** Σ |x − y|, for masses: entries within the range of a float. */
  distance(x: Field, y: Field): Scalar
  /** Σ masses · log x, with 0 · log 0 = 0. */
  meanLog(masses: Field, x: Field): Scalar
  /** Σ masses · log x · log y, for each y. Cells of no mass count for nothing. */
  meanLogProducts(masses: Field, x: Field, ys: readonly Field[]): Scalar[]
  /** Σ a_i K_ij C_ij b_j, where a K b has mass about 1. */
  transportCost(kernel: Kernel, a: Field, b: Field): Scalar

  read(scalars: readonly Scalar[]): number[] | Promise<number[]>
  /** The logarithms of a field, in a new array. */
  download(field: Field): Float64Array | Promise<Float64Array>
}
