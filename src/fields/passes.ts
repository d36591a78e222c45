// Runs a schedule. A buffer that no scope owns is given up, or written over, as soon as its last reader has run.
import type { Factor, Product, SignedProduct, Workspace } from '../executors/workspace.js'
import { SIDE_BY_SIDE } from './schedule.js'
import { isProduct, type Buffer, type Run, type Tables, type Term } from './term.js'

export class Passes {
  /** Buffers whose last reader is the pass in hand. */
  private readonly spent: Buffer[] = []

  constructor(
    private readonly workspace: Workspace,
    private readonly keep: (source: Term) => void,
  ) {}

  run(order: readonly Term[]): void {
    for (let next = 0; next < order.length;) {
      const term = order[next]
      if (isProduct(term)) {
        next = this.products(order, next)
      } else {
        if (!term.isFused) this.single(term)
        next++
      }
      while (this.spent.length > 0) this.workspace.free(this.spent.pop() as Buffer)
    }
  }

  private single(term: Term): void {
    const { workspace } = this
    const { operation } = term
    if (operation === 'monomial') {
      const { operands, numbers } = term
      // The commonest by far, and a list that grows costs more than the pass on a small field.
      const isPair = operands.length === 2 && !operands[0].isFused && !operands[1].isFused
      const factors: Factor[] = isPair
        ? [
            [this.take(operands[0]), numbers[0]],
            [this.take(operands[1]), numbers[1]],
          ]
        : []
      const logScale = isPair ? numbers[2] : this.expand(term, 1, factors)
      workspace.multiply(this.bufferFor(term), factors, logScale)
      return
    }
    const xs = this.takeAll(term)
    const run = term.run as Run
    if (operation === 'pointwise') run(workspace, xs, this.bufferFor(term))
    else term.value = run(workspace, xs, xs[0])
    if (operation === 'lasting source') this.keep(term)
  }

  /** Runs the products of one stage from `first` on, and says where they end. */
  private products(order: readonly Term[], first: number): number {
    const plain: Product[] = []
    const signed: SignedProduct[] = []
    let next = first
    do {
      const term = order[next++]
      const xs = this.takeAll(term)
      const kernel = xs[0] as unknown as Tables
      const out = (term.value = this.workspace.allocate(term.size))
      const { numbers } = term
      const transposed = term.operation === 'Kᵀ'
      if (xs.length === 2) plain.push({ out, kernel, x: xs[1], transposed })
      else signed.push({ out, kernel, x: xs[1], transposed, inner: [xs[2], numbers[0]], outer: [xs[3], numbers[1]] })
    } while (next < order.length && order[next].stage === order[first].stage && order[next].size <= SIDE_BY_SIDE)
    if (plain.length > 0) this.workspace.apply(plain)
    if (signed.length > 0) this.workspace.applySigned(signed)
    return next
  }

  /** Lists the factors of a monomial's power, with those of the monomials that only it reads. Gives the log scale. */
  private expand({ operands, numbers }: Term, power: number, factors: Factor[]): number {
    let logScale = power * numbers[operands.length]
    for (let i = 0; i < operands.length; i++) {
      const operand = operands[i]
      if (operand.isFused) logScale += this.expand(operand, power * numbers[i], factors)
      else factors.push([this.take(operand), power * numbers[i]])
    }
    return logScale
  }

  private bufferFor(term: Term): Buffer {
    const { workspace } = this
    const spent = this.spent.pop()
    return (term.value = spent ? (workspace.replace?.(spent) ?? spent) : workspace.allocate(term.size))
  }

  private takeAll({ operands }: Term): Buffer[] {
    const xs = new Array<Buffer>(operands.length)
    for (let i = 0; i < xs.length; i++) xs[i] = this.take(operands[i])
    return xs
  }

  private take(operand: Term): Buffer {
    const buffer = operand.value as Buffer
    if (--operand.readers === 0 && !operand.storedIn) {
      operand.value = undefined
      this.spent.push(buffer)
    }
    return buffer
  }
}
