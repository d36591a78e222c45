// Fields as values. No function here computes anything: each only says what its result is, for the evaluator.
import type { Geometry } from '../geometry/geometry.js'
import type { Cells } from '../measures/occupied.js'
import { sizeOf } from '../measures/support.js'
import { sum } from '../measures/vectors.js'
import { NONE, Term, type Pending, type Run, type Tables } from './term.js'

/** Non-negative numbers of unbounded range: e^±10⁶ is ordinary. Their logarithms also serve as a signed vector. */
export interface Field {
  readonly kind: 'field'
  readonly size: number
}

/** K = exp(−C/ε) between chosen rows and columns, or its transpose. */
export interface Kernel {
  readonly rows: number
  readonly columns: number
  readonly transposed: boolean
  readonly tables: { readonly kind: 'tables' }
}

/** A number, once it is read. */
export interface Scalar {
  readonly kind: 'scalar'
}

/** A list of numbers, once it is read. */
export interface Scalars {
  readonly kind: 'scalars'
}

export type Factor = readonly [field: Field, power: number]

function sized(size: number, field: Field): Term {
  if (field.size !== size) throw new RangeError(`a field of ${field.size} entries stands where ${size} are needed`)
  return field as Term<'field'>
}

function alike(fields: readonly Field[]): readonly Term[] {
  for (let i = 1; i < fields.length; i++) sized(fields[0].size, fields[i])
  return fields as readonly Term<'field'>[]
}

/** The field whose logarithms `logs` will give when they are needed. Unless it `lasts`, it is dropped after each use. */
export const tabulated = (size: number, logs: () => Float64Array, lasts = false): Field =>
  new Term('field', size, lasts ? 'lasting source' : 'source', NONE, NONE, (on) => on.upload(logs()))

/** The field with these logarithms. It stays on the executor from its first use. */
export const fromLogs = (logs: Float64Array): Field => tabulated(logs.length, () => logs, true)

const monomialOf = (size: number, operands: Term[], numbers: number[]): Field =>
  new Term('field', size, 'monomial', operands, numbers, undefined)

/** e^log in every entry. */
export const constant = (size: number, log: number): Field => monomialOf(size, [], [log])

export const ones = (size: number): Field => constant(size, 0)

/** Π field^power, entry by entry. A zero in any factor gives zero, unless its power is 0. */
export function monomial(factors: readonly Factor[]): Field {
  const { size } = factors[0][0]
  if (factors.length === 1 && factors[0][1] === 1) return factors[0][0]
  const operands: Term[] = []
  const powers: number[] = []
  for (const factor of factors) {
    if (factor[1] === 0) continue
    operands.push(sized(size, factor[0]))
    powers.push(factor[1])
  }
  // Its log scale.
  powers.push(0)
  return monomialOf(size, operands, powers)
}

/** x ⊙ y^power. For signed vectors, x + power · y. */
export const times = (x: Field, y: Field, power = 1): Field =>
  power === 0 ? x : monomialOf(x.size, [x as Term<'field'>, sized(x.size, y)], [1, power, 0])

export const over = (x: Field, y: Field): Field => times(x, y, -1)

export const pow = (x: Field, power: number): Field =>
  power === 1 ? x : power === 0 ? ones(x.size) : monomialOf(x.size, [x as Term<'field'>], [power, 0])

export const sqrt = (x: Field): Field => pow(x, 0.5)

/** e^log x */
export const scaled = (x: Field, log: number): Field => monomialOf(x.size, [x as Term<'field'>], [1, log])

/** A field for each of several plans. */
export type Fields = readonly Field[]

export const timesEach = (xs: Fields, ys: Fields, power = 1): Fields => xs.map((x, k) => times(x, ys[k], power))

export const overEach = (xs: Fields, ys: Fields): Fields => timesEach(xs, ys, -1)

/** Each x_k / e^log_k. For signed vectors, x_k − log_k. */
export const lessEach = (xs: Fields, logs: readonly number[]): Fields => xs.map((x, k) => scaled(x, -logs[k]))

/** Π x_k^w_k, for weights that sum to 1. */
export const geometricMean = (xs: Fields, weights: ArrayLike<number>): Field =>
  xs.every((x) => x === xs[0]) ? xs[0] : monomial(xs.map((x, k) => [x, weights[k]]))

const pointwise = (xs: Field[], run: (...given: Parameters<Run>) => void): Field =>
  new Term('field', xs[0].size, 'pointwise', alike(xs), NONE, run as Run)

export const plus = (x: Field, y: Field): Field => pointwise([x, y], (on, xs, out) => on.add(out, xs[0], xs[1]))

/** max(x − y, 0) */
export const excess = (x: Field, y: Field): Field => pointwise([x, y], (on, xs, out) => on.excess(out, xs[0], xs[1]))

/** x (x / previous)^momentum, with the ratio held within e^±logLimit. 0 where x is 0. */
export const extrapolate = (x: Field, previous: Field, momentum: number, logLimit: number): Field =>
  pointwise([x, previous], (on, xs, out) => on.extrapolate(out, xs[0], xs[1], momentum, logLimit))

/** (Σ w_k x_k^power)^(1/power), for positive fields and weights that sum to 1. At power 0 it is the geometric mean. */
export function powerMean(xs: Fields, weights: readonly number[], power: number): Field {
  if (power === 0 || xs.length === 1) return geometricMean(xs, weights)
  const [left, right] = [[0, xs.length >> 1], [xs.length >> 1]].map((ends) => {
    const share = sum(weights.slice(...ends))
    const within = weights.slice(...ends).map((weight) => weight / share)
    return { share, mean: powerMean(xs.slice(...ends), within, power) }
  })
  return pointwise([left.mean, right.mean], (on, [x, y], out) =>
    on.powerMean(out, x, y, left.share, right.share, power),
  )
}

const scalar = (operands: readonly Term[], run: Run): Scalar => new Term('scalar', 0, 'reduction', operands, NONE, run)

/** x / Σ x, and log Σ x. */
export function normalize(x: Field): { readonly unit: Field; readonly logMass: Scalar } {
  let logMass: Pending
  const unit = pointwise([x], (on, [given], out) => {
    if (out !== given) on.multiply(out, [[given, 1]])
    logMass = on.normalize(out)
  })
  return { unit, logMass: scalar(alike([unit]), () => logMass) }
}

export const normalized = (x: Field): Field => normalize(x).unit

/** `isBrief` says that it will be applied only a few times, so that it is not worth tabulating. */
export const kernel = (geometry: Geometry, rows?: Cells, columns?: Cells, isBrief = false): Kernel => ({
  rows: rows?.length ?? sizeOf(geometry.rows),
  columns: columns?.length ?? sizeOf(geometry.columns),
  transposed: false,
  tables: new Term('tables', 0, 'lasting source', NONE, NONE, (on) => on.kernel(geometry, rows, columns, isBrief)),
})

export const transpose = ({ rows, columns, transposed, tables }: Kernel): Kernel => ({
  rows: columns,
  columns: rows,
  transposed: !transposed,
  tables,
})

/** K x */
export const apply = ({ rows, columns, transposed, tables }: Kernel, x: Field): Field =>
  new Term('field', rows, transposed ? 'Kᵀ' : 'K', [tables as Term, sized(columns, x)], NONE, undefined)

/** outer ⊙ K (inner ⊙ x), for a signed vector x. Each outer_i K_ij inner_j must be a share: about 1 at most. */
export function applySigned(K: Kernel, x: Field, inner: Factor, outer: Factor): Field {
  const operands = [K.tables as Term, sized(K.columns, x), sized(K.columns, inner[0]), sized(K.rows, outer[0])]
  return new Term('field', K.rows, K.transposed ? 'Kᵀ' : 'K', operands, [inner[1], outer[1]], undefined)
}

/** log Σ x */
export const logSum = (x: Field): Scalar => scalar(alike([x]), (on, xs) => on.logSum(xs[0]))

/** log max x */
export const logMax = (x: Field): Scalar => scalar(alike([x]), (on, xs) => on.logMax(xs[0]))

/** Σ |x − y|, for masses: entries within the range of a float. */
export const distance = (x: Field, y: Field): Scalar => scalar(alike([x, y]), (on, xs) => on.distance(xs[0], xs[1]))

/** ⟨masses, log x⟩, with 0 · log 0 = 0. */
export const meanLog = (masses: Field, x: Field): Scalar =>
  scalar(alike([masses, x]), (on, xs) => on.meanLog(xs[0], xs[1]))

/** ⟨masses, log x · log y⟩: the inner product of two signed vectors. */
export const dot = (masses: Field, x: Field, y: Field): Scalar =>
  scalar(alike([masses, x, y]), (on, xs) => on.meanLogProducts(xs[0], xs[1], [xs[2]])[0])

/** The same for each y, at less cost. */
export const dots = (masses: Field, x: Field, ys: readonly Field[]): Scalars =>
  new Term('scalars', 0, 'reduction', alike([masses, x, ...ys]), NONE, (on, xs) =>
    on.meanLogProducts(xs[0], xs[1], xs.slice(2)),
  )

/** ⟨C, diag(a) K diag(b)⟩, for a plan of mass about 1. */
export function transportCostOf(K: Kernel, a: Field, b: Field): Scalar {
  if (K.transposed) return transportCostOf(transpose(K), b, a)
  return scalar([K.tables as Term, sized(K.rows, a), sized(K.columns, b)], (on, xs) =>
    on.transportCost(xs[0] as unknown as Tables, xs[1], xs[2]),
  )
}
