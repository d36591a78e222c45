// The order in which terms are computed, and which of them need no pass of their own.
import type { Workspace } from '../executors/workspace.js'
import type { Term } from './term.js'

/** Past this size one product fills every thread, and running several at once would only take more memory. */
const SIDE_BY_SIDE = 2 ** 17

export interface Schedule {
  /** Every term that is read on the way has this as its `seenIn`. */
  readonly id: number
  /** A stage holds products that do not need one another, or other terms in an order that works. */
  readonly stages: readonly (readonly Term[] | undefined)[]
}

let schedules = 0

/** It also counts each term's readers. A root has one more, who never comes. */
export function schedule(workspace: Workspace, roots: readonly Term[]): Schedule {
  const id = ++schedules
  const order: Term[] = []
  let largest = 0
  function visit(term: Term): void {
    if (term.seenIn === id) return
    term.seenIn = id
    term.readers = term.depth = 0
    const { recipe } = term
    if (!recipe) {
      if (!term.value) throw new Error('a field was used after its scope had released it')
      if (term.storedIn && term.storedIn !== workspace) throw new Error('a field was used outside its own solve')
      return
    }
    for (const operand of recipe.operands) {
      visit(operand)
      operand.isFused = operand.readers++ === 0 && recipe.kind === 'monomial' && operand.recipe?.kind === 'monomial'
      if (operand.depth > term.depth) term.depth = operand.depth
    }
    if (recipe.kind === 'product') term.depth++
    if (term.size > largest) largest = term.size
    order.push(term)
  }
  for (const root of roots) {
    visit(root)
    root.readers++
    root.isFused = false
  }

  if (largest > SIDE_BY_SIDE) return { id, stages: order.map((term) => [term]) }
  const stages: Term[][] = []
  for (const term of order) (stages[2 * term.depth + (term.recipe?.kind === 'product' ? 0 : 1)] ??= []).push(term)
  return { id, stages }
}
