// Runs a schedule. A buffer that no scope owns is given up, or written over, as soon as its last reader has run.
import type { Factor, Product, SignedProduct, Workspace } from '../executors/workspace.js'
import type { Buffer, Recipe, Tables, Term } from './term.js'

type Of<Kind> = Extract<Recipe, { kind: Kind }>

export class Passes {
  /** Buffers whose last reader is the pass in hand. */
  private readonly spent: Buffer[] = []

  constructor(
    private readonly workspace: Workspace,
    /** Takes a source that stays from its first use. */
    private readonly keep: (term: Term) => void,
  ) {}

  run(stage: readonly Term[]): void {
    if (stage[0].recipe?.kind === 'product') return this.products(stage)
    for (const term of stage) if (!term.isFused) this.single(term, term.recipe as Recipe)
  }

  private single(term: Term, recipe: Recipe): void {
    const { workspace } = this
    if (recipe.kind === 'monomial') {
      const factors: Factor[] = []
      const logScale = this.expand(recipe, 1, factors)
      workspace.multiply(this.bufferFor(term), factors, logScale)
    } else if (recipe.kind === 'pointwise') {
      const xs = this.takeAll(recipe)
      recipe.run(workspace, this.bufferFor(term), xs)
    } else if (recipe.kind === 'reduction') {
      term.value = recipe.run(workspace, this.takeAll(recipe))
    } else if (recipe.kind === 'source') {
      term.value = recipe.make(workspace)
      if (recipe.isKept) this.keep(term)
    }
    this.freeSpent()
  }

  private products(terms: readonly Term[]): void {
    const plain: Product[] = []
    const signed: SignedProduct[] = []
    for (const term of terms) {
      const recipe = term.recipe as Of<'product'>
      const { transposed, powers } = recipe
      const xs = this.takeAll(recipe)
      const kernel = xs[0] as unknown as Tables
      const out = (term.value = this.workspace.allocate(term.size))
      if (!powers) plain.push({ out, kernel, x: xs[1], transposed })
      else signed.push({ out, kernel, x: xs[1], transposed, inner: [xs[2], powers[0]], outer: [xs[3], powers[1]] })
    }
    if (plain.length > 0) this.workspace.apply(plain)
    if (signed.length > 0) this.workspace.applySigned(signed)
    this.freeSpent()
  }

  /** Lists the factors of a monomial's power, with those of the monomials that only it reads. Gives the log scale. */
  private expand({ operands, powers, logScale }: Of<'monomial'>, power: number, factors: Factor[]): number {
    let total = power * logScale
    for (let i = 0; i < operands.length; i++) {
      const operand = operands[i]
      if (operand.isFused) total += this.expand(operand.recipe as Of<'monomial'>, power * powers[i], factors)
      else factors.push([this.take(operand), power * powers[i]])
    }
    return total
  }

  private takeAll({ operands }: Recipe): Buffer[] {
    return operands.map((operand) => this.take(operand))
  }

  private take(operand: Term): Buffer {
    const buffer = operand.value as Buffer
    if (--operand.readers === 0 && !operand.storedIn) {
      operand.value = undefined
      this.spent.push(buffer)
    }
    return buffer
  }

  private bufferFor(term: Term): Buffer {
    return (term.value = this.spent.pop() ?? this.workspace.allocate(term.size))
  }

  private freeSpent(): void {
    while (this.spent.length > 0) this.workspace.free(this.spent.pop() as Buffer)
  }
}
