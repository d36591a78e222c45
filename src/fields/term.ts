// What a field is behind its type: an operation on others until the evaluator stores it, and a buffer from then on.
import type { Field as Buffer, Kernel as Tables, Scalar as Pending, Workspace } from '../executors/workspace.js'

export type { Buffer, Pending, Tables }

export type Value = Buffer | Tables | Pending | Pending[]

/** A pointwise operation gives nothing, and writes to `out`, which may be one of `xs`. */
export type Run = (on: Workspace, xs: readonly Buffer[], out: Buffer) => Value

/**
 * A `source` is dropped after its last reader, and a `lasting source` stays from its first use. A `monomial` has a power
 * for each operand and then a log scale. A product has a kernel and x, and if it is signed two factors with their powers.
 */
export type Operation = 'source' | 'lasting source' | 'monomial' | 'pointwise' | 'K' | 'Kᵀ' | 'reduction'

export const NONE: readonly never[] = []

let made = 0

/** How many terms there have been. Those made from now on belong to a scope that opens now. */
export const nextSerial = (): number => made

export class Term<Kind extends string = string> {
  readonly serial = made++
  value: Value | undefined = undefined
  storedIn: Workspace | undefined = undefined

  // Notes that hold for one evaluation, or one collection.
  seenIn = 0
  heldIn = 0
  readers = 0
  /** Twice the most products with K on a way to it, plus 1 unless it is one itself. */
  stage = 0
  isFused = false

  constructor(
    readonly kind: Kind,
    readonly size: number,
    /** These four go once it is stored, so that its past can go. With no value either, it has been released. */
    public operation: Operation | undefined,
    public operands: readonly Term[],
    public numbers: readonly number[],
    public run: Run | undefined,
  ) {}
}

export const isProduct = ({ operation }: Term): boolean => operation === 'K' || operation === 'Kᵀ'

/** Every term in nested lists and records. A list that starts with a number is taken to hold nothing else. */
export function termsIn(tree: unknown, found: Term[]): Term[] {
  if (typeof tree !== 'object' || tree === null) return found
  if (Array.isArray(tree)) {
    if (typeof tree[0] === 'number') return found
    for (let i = 0; i < tree.length; i++) {
      const item: unknown = tree[i]
      if (item instanceof Term) found.push(item)
      else termsIn(item, found)
    }
  } else if (tree instanceof Term) {
    found.push(tree)
  } else if (!ArrayBuffer.isView(tree)) {
    for (const key in tree) {
      const item = (tree as Record<string, unknown>)[key]
      if (typeof item === 'object') termsIn(item, found)
    }
  }
  return found
}
