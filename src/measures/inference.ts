// Types that let the type of a result depend on the arguments of the call.
import type { Measure } from './measure.js'
import type { Bins, Support } from './support.js'

/**
 * Always `T`. As the type of a parameter, it also makes `O` the type of the argument. With `O extends T` instead, the
 * compiler would no longer report a misspelt option.
 */
export type Inferred<O, T = unknown> = [O] extends [unknown] ? T : O

/** The type of option `K` in the options `O`. It includes `undefined` if the option may be absent. */
type OptionOf<O, K extends string> = O extends unknown ? (K extends keyof O ? O[K] : undefined) : never

/** `A`, with its field `K` required if the options `O` are known to have `proof: true`. */
export type WithProof<A, O, K extends keyof A = 'proof' & keyof A> = A &
  ([O] extends [{ readonly proof: true }] ? { readonly [Field in K]-?: NonNullable<A[Field]> } : unknown)

/** A rectangular cost matrix puts the barycenter on bins, and a type does not show whether a matrix is square. */
type BinsIfMatrix<Cost> = Cost extends { readonly matrix: object } ? Bins : never

type GivenOr<Given, Default> = Given extends Support ? Given : Default

/** Where the barycenter of inputs of type `I` lies, under the options `O`. */
export type BarycenterSupport<I extends Measure, O> = Extract<
  GivenOr<OptionOf<O, 'support'>, I['support'] | BinsIfMatrix<OptionOf<O, 'cost'>>>,
  Support
>
