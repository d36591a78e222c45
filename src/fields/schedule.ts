// The order in which terms are computed, and which of them need no pass of their own.
import type { Workspace } from '../executors/workspace.js'
import { isProduct, type Term } from './term.js'

/** Past this size one product fills every thread, and running several at once would only take more memory. */
export const SIDE_BY_SIDE = 2 ** 17

/** Under this size a product takes less time than finding others to run beside it. */
const WORTH_SORTING = 64

function visit(term: Term, workspace: Workspace, id: number, order: Term[]): void {
  term.seenIn = id
  term.readers = 0
  term.stage = 1
  const { operation, operands } = term
  if (!operation) {
    if (!term.value) throw new Error('a field was used after its scope had released it')
    if (term.storedIn && term.storedIn !== workspace) throw new Error('a field was used outside its own solve')
    return
  }
  for (let i = 0; i < operands.length; i++) {
    const operand = operands[i]
    if (operand.seenIn !== id) visit(operand, workspace, id, order)
    operand.isFused = operand.readers++ === 0 && operation === 'monomial' && operand.operation === 'monomial'
    if (operand.stage > term.stage) term.stage = operand.stage | 1
  }
  if (isProduct(term)) term.stage++
  order.push(term)
}

/**
 * Every term that the roots need, after its operands, and with small products that do not need one another side by side.
 * It marks all that are read as seen in `id`, and counts their readers. A root has one more, who never comes.
 */
export function schedule(workspace: Workspace, roots: readonly Term[], id: number): Term[] {
  const order: Term[] = []
  for (let i = 0; i < roots.length; i++) {
    const root = roots[i]
    if (root.seenIn !== id) visit(root, workspace, id, order)
    root.readers++
    root.isFused = false
  }
  let lastStage = 1
  let largest = 0
  for (let i = 0; i < order.length; i++) {
    largest = Math.max(largest, order[i].size)
    lastStage = Math.max(lastStage, order[i].stage)
  }
  if (lastStage === 1 || largest < WORTH_SORTING || largest > SIDE_BY_SIDE) return order
  const staged: Term[] = []
  for (let stage = 1; stage <= lastStage; stage++)
    for (let i = 0; i < order.length; i++) if (order[i].stage === stage) staged.push(order[i])
  return staged
}
