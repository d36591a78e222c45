// What a field is behind its type: a recipe until the evaluator stores it, and a buffer from then on.
import type { Field as Buffer, Kernel as Tables, Scalar as Pending, Workspace } from '../executors/workspace.js'

export type { Buffer, Pending, Tables }

export type Recipe = { readonly operands: readonly Term[] } & (
  | { readonly kind: 'source'; readonly isKept: boolean; make(workspace: Workspace): Buffer | Tables }
  | { readonly kind: 'monomial'; readonly powers: readonly number[]; readonly logScale: number }
  /** `out` may be one of `xs`. */
  | { readonly kind: 'pointwise'; run(workspace: Workspace, out: Buffer, xs: readonly Buffer[]): void }
  /** Of a kernel and x. A signed product also has an inner and an outer factor, with their `powers`. */
  | { readonly kind: 'product'; readonly transposed: boolean; readonly powers?: readonly [number, number] }
  | { readonly kind: 'reduction'; run(workspace: Workspace, xs: readonly Buffer[]): Pending[] }
)

let made = 0

/** How many terms there have been. Those made from now on belong to a scope that opens now. */
export const nextSerial = (): number => made

export class Term<Kind extends string = string> {
  readonly serial = made++
  value: Buffer | Tables | Pending[] | undefined = undefined
  storedIn: Workspace | undefined = undefined

  // Notes that hold for one evaluation, or one collection.
  seenIn = 0
  heldIn = 0
  readers = 0
  /** The most products with K on a way to it. */
  depth = 0
  isFused = false

  constructor(
    readonly kind: Kind,
    readonly size: number,
    /** Dropped once it is stored, so that its past can go. With no value either, it has been released. */
    public recipe: Recipe | undefined,
  ) {}
}

/** Every term in nested lists and records. A list that starts with a number is taken to hold nothing else. */
export function termsIn(tree: unknown, found: Term[] = []): Term[] {
  if (typeof tree !== 'object' || tree === null) return found
  if (tree instanceof Term) {
    found.push(tree)
  } else if (Array.isArray(tree)) {
    if (typeof tree[0] !== 'number') for (let i = 0; i < tree.length; i++) termsIn(tree[i], found)
  } else if (tree.constructor === Object) {
    for (const key in tree) termsIn((tree as Record<string, unknown>)[key], found)
  }
  return found
}
