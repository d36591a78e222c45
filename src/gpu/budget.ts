// How work is cut up. It is counted in terms of a table, each a multiplication and an addition of wide numbers.
import { THREADS } from './wgsl/prelude.js'

/** The most in one submission. Windows resets a GPU after 2 s, and this is a quarter of a second at 1e9 terms a second. */
export const BUDGET = 2 ** 28
/** The work of an entry in an element-wise pass or a reduction, which waits for memory. */
export const ENTRY_WORK = 8

/** Mesa's lavapipe silently ends a thread's loops once they have made 65,535 turns in all. */
const MAX_TURNS = 2 ** 15
const MAX_GROUPS = 65_535
/** Fewer groups than this finish no sooner, even on a small GPU. */
const FEWEST_GROUPS = 4
/** A large GPU needs this many at once. */
const GROUPS_TO_FILL = 1024

/** A small group takes as long as a full one. */
export const workOf = (groups: number, threadWork: number): number =>
  Math.max(groups, FEWEST_GROUPS) * THREADS * threadWork

export const groupsPerDispatch = (threadWork: number): number =>
  Math.max(1, Math.min(MAX_GROUPS, Math.floor(BUDGET / (THREADS * threadWork))))

/** What one term of a sum costs its thread. */
export interface TermCost {
  /** Of all its loops together. */
  readonly turns: number
  readonly work: number
}

/** How many terms of each sum one dispatch takes. */
export const termsPerDispatch = (groups: number, { turns, work }: TermCost): number =>
  Math.floor(Math.min(MAX_TURNS / turns, BUDGET / workOf(Math.min(groups, GROUPS_TO_FILL), work)))
