// The proof format, version 1. All of it is plain JSON.
import type { Positions } from './cost.js'
import type { Move } from './exact.js'

export const FORMAT = 'debiased-sinkhorn-proof'
export const VERSION = 1

/** The fields of a request that define a problem, and two more. */
export interface ProofProblem {
  readonly task: 'ot' | 'divergence' | 'barycenter'
  readonly method?: 'debiased' | 'ibp' | 'product' | 'exact'
  /** λ, for a `debiased` or `product` barycenter. Default 0. */
  readonly damping?: number
  /** ρ, for the unbalanced `ot`, `divergence` or `debiased` barycenter. */
  readonly rho?: number
  readonly reference?: 'product' | 'uniform' | 'lebesgue'
  /** Where the barycenter or the second measure lies, and by default every measure. */
  readonly support: Positions | { readonly cost: readonly (readonly (number | 'Infinity')[])[] }
  /** Where each measure lies, if not on `support`. */
  readonly supports?: readonly (Positions | null)[]
  /** The cost between positions is ‖x − y‖^power. Default 2. */
  readonly power?: number
  readonly measures: readonly (readonly number[])[]
  readonly weights?: readonly number[]
  readonly epsilon?: number
}

/** Natural logarithms, one a cell. `null` is log 0. */
export type Logs = readonly (number | null)[]

/** None of it is trusted: a poor witness gives a poor bound, never a false one. */
export interface Witness {
  /** The rows' scaling of each plan: from each input; or from α to β, and for S_ε then α to α and β to β. */
  readonly logA?: readonly (Logs | null)[]
  /** The scaling of a debiased barycenter's plan to itself. */
  readonly logD?: Logs
  /** The a_k and e of a barycenter's lower bound. Default `logA` and `logD`. */
  readonly dualLogA?: readonly (Logs | null)[]
  readonly logE?: Logs
  /** For `exact`: each input's potential, in units of the cost, and its plan. */
  readonly potentials?: readonly (Logs | null)[]
  readonly plans?: readonly (readonly Move[] | null)[]
  /** The writer means finite costs from this one up as forbidden moves. Only a conditional bound depends on it. */
  readonly forbiddenFrom?: number
}

export interface Proof {
  readonly format: typeof FORMAT
  readonly version: typeof VERSION
  readonly problem: ProofProblem
  /** A value, or a barycenter's masses. */
  readonly answer: number | readonly number[]
  readonly witness: Witness
  /** The bound that its writer claims. The command holds its own against that. */
  readonly gap?: number
}

/** What a conditional bound rests on. The factor makes up for printing the change with two digits. */
export const conditionOf = (massChange: number): string =>
  'with the masses exactly as given, no plan avoids the forbidden moves, so the bounds need not hold for them. ' +
  `They hold for measures that differ from the given ones by at most ${(1.06 * massChange).toExponential(1)} in L1, for which a plan does`
