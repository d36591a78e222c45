import type { Workspace } from '../executors/workspace.js'
import type { Field, Scalar, Scalars } from './algebra.js'
import { Passes } from './passes.js'
import { schedule } from './schedule.js'
import { nextSerial, NONE, Term, termsIn, type Buffer, type Pending } from './term.js'

/** What a solver may know of its executor. */
export type Arithmetic = Pick<Workspace, 'precision' | 'sweepsPerRead' | 'rounding' | 'admit'>

/** The same lists and records, with numbers for the scalars. */
export type Read<T> = T extends undefined
  ? T
  : T extends Scalar
    ? number
    : T extends Scalars
      ? number[]
      : { [Key in keyof T]: Read<T[Key]> }

interface Scope {
  /** The serial of the first term made in it. */
  readonly first: number
  readonly stored: Term[]
}

/** Puts numbers in the place of a tree's terms, in the order in which `termsIn` meets them. */
function filled(tree: unknown, source: { readonly numbers: number[]; next: number }): unknown {
  if (tree instanceof Term) {
    if (tree.kind === 'scalar') return source.numbers[source.next++]
    return source.numbers.slice(source.next, (source.next += (tree.value as Pending[]).length))
  }
  if (Array.isArray(tree)) return tree.map((item) => filled(item, source))
  if (tree === undefined) return undefined
  const record: Record<string, unknown> = {}
  for (const key in tree) record[key] = filled((tree as Record<string, unknown>)[key], source)
  return record
}

/** Numbers each evaluation and each collection. */
let occasions = 0

/** Whether a field stays through the collection `id` of a scope that began at the serial `first`. */
const stays = (term: Term, id: number, first: number) =>
  term.heldIn === id || (term.serial < first && term.storedIn !== undefined)

/** A monomial of fields that stay anyway, or of monomials of those, is cheaper to work out again than to hold. */
function isCheap({ operation, operands }: Term, id: number, first: number, isNested = false): boolean {
  if (operation !== 'monomial') return false
  for (let i = 0; i < operands.length; i++)
    if (!stays(operands[i], id, first) && (isNested || !isCheap(operands[i], id, first, true))) return false
  return true
}

/**
 * Computes fields on one workspace, and owns their buffers. It stores only what it is asked for: any other field on the
 * way is dropped, and computed again if it is needed again. A stored field belongs to the scope in which it was made.
 */
export class Evaluator {
  readonly arithmetic: Arithmetic
  private readonly scopes: Scope[] = [{ first: 0, stored: [] }]
  private readonly passes: Passes

  constructor(private readonly workspace: Workspace) {
    this.arithmetic = workspace
    this.passes = new Passes(workspace, (term) => this.own(term))
  }

  /** Computes the fields in nested lists and records. */
  store<T>(tree: T): T {
    this.compute(termsIn(tree, []))
    return tree
  }

  /** The numbers of nested scalars. The fields in `kept` are stored on the way. */
  read<const T>(tree: T, kept?: unknown): Read<T> | Promise<Read<T>> {
    const roots = termsIn(tree, [])
    const count = roots.length
    this.compute(termsIn(kept, roots))
    const pending: Pending[] = []
    for (let i = 0; i < count; i++) {
      const { kind, value } = roots[i]
      if (kind === 'scalar') pending.push(value as Pending)
      else for (const scalar of value as Pending[]) pending.push(scalar)
    }
    const fill = (numbers: number[]) => filled(tree, { numbers, next: 0 }) as Read<T>
    const numbers = this.workspace.read(pending)
    return Array.isArray(numbers) ? fill(numbers) : numbers.then(fill)
  }

  /** A field's logarithms, in a new array. */
  download(field: Field): Float64Array | Promise<Float64Array> {
    return this.workspace.download((this.store(field) as Term).value as Buffer)
  }

  openScope(): void {
    this.scopes.push({ first: nextSerial(), stored: [] })
  }

  /** Computes what `state` holds, and releases every other field of the innermost scope. */
  keepOnly(state: unknown): void {
    const { stored, first } = this.scopes[this.scopes.length - 1]
    const id = ++occasions
    const held = termsIn(state, [])
    for (let i = 0; i < held.length; i++) held[i].heldIn = id
    const released: Term[] = []
    for (let i = stored.length - 1; i >= 0; i--) {
      const term = stored[i]
      if (term.heldIn === id) continue
      term.storedIn = undefined
      released.push(term)
      stored[i] = stored[stored.length - 1]
      stored.pop()
    }
    const needed = held.filter((term) => term.operation && term.kind !== 'tables' && !isCheap(term, id, first))
    this.compute(needed, released)
  }

  /** Hands what the innermost scope still stores to the one round it. */
  closeScope(): void {
    const { stored } = this.scopes.pop() as Scope
    for (const term of stored) this.scopes[this.scopes.length - 1].stored.push(term)
  }

  close(): void {
    this.workspace.close()
  }

  /** `released` terms give up their buffers: at once, or after their last reader among the roots. */
  private compute(roots: readonly Term[], released: readonly Term[] = NONE): void {
    const id = ++occasions
    const order = schedule(this.workspace, roots, id)
    for (let i = 0; i < released.length; i++) {
      const term = released[i]
      if (term.seenIn === id) continue
      this.workspace.free(term.value as Buffer)
      term.value = undefined
    }
    this.passes.run(order)
    for (let i = 0; i < roots.length; i++) if (roots[i].operation) this.own(roots[i])
  }

  private own(term: Term): void {
    if (term.operation !== 'reduction') {
      let depth = this.scopes.length - 1
      while (this.scopes[depth].first > term.serial) depth--
      this.scopes[depth].stored.push(term)
    }
    term.storedIn = this.workspace
    term.operation = term.run = undefined
    term.operands = term.numbers = NONE
  }
}
