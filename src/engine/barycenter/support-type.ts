// The type of a barycenter's support, from the types of the inputs and of the options.
import type { Measure } from '../../measures/measure.js'
import type { Bins, Support } from '../../measures/support.js'

/** The type of option `K` in the options `O`. It includes `undefined` if the option may be absent. */
type OptionOf<O, K extends string> = O extends unknown ? (K extends keyof O ? O[K] : undefined) : never

/** A rectangular cost matrix puts the barycenter on bins, and a type does not show whether a matrix is square. */
type BinsIfMatrix<Cost> = Cost extends { readonly matrix: object } ? Bins : never

type GivenOr<Given, Default> = Given extends Support ? Given : Default

/** Where the barycenter of inputs of type `I` lies, under the options `O`. */
export type BarycenterSupport<I extends Measure, O> = Extract<
  GivenOr<OptionOf<O, 'support'>, I['support'] | BinsIfMatrix<OptionOf<O, 'cost'>>>,
  Support
>
