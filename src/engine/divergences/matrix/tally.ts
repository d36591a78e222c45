// Which terms of a matrix are still to be solved, and what the solved ones come to.
import * as E from 'fp-ts/lib/Either.js'
import type { Vector } from '../../../measures/checks.js'
import type { SolverError } from '../../../measures/errors.js'
import type { Proof } from '../../../proof/format.js'
import { avoidanceOf, provable, type Provable } from '../../run/proofs.js'
import { debiased } from '../sinkhorn-divergence.js'
import { nameOf, type DivergenceMatrixOptions, type MatrixProblem } from './problem.js'
import { widthOf, type Share, type Term } from './terms.js'

export interface DivergenceMatrix extends Omit<Provable, 'proof'> {
  /** A row for each of `measures`. Never clamped. In the `last` of a `Cancelled`, an entry that was not reached is NaN. */
  readonly values: readonly Vector[]
  /** Each of `values` is within its own entry here of the true one. */
  readonly errorBounds: readonly Vector[]
  /** The worst of all the transport problems'. */
  readonly marginalError: number
  /** The loosest that was in force. */
  readonly tolerance: number
  /** Of all the transport problems. */
  readonly iterations: number
  /** With `proof: true`: one for each entry. In a symmetric matrix, an entry and its mirror image have the same. */
  readonly proofs?: readonly (readonly Proof[])[]
}

export class Tally {
  private readonly values: Float64Array[]
  private readonly errorBounds: Float64Array[]
  private readonly proofs: Proof[][]
  private readonly selves: (Term | undefined)[] = []
  private readonly total: number
  private solved = 0
  private iterations = 0
  private marginalError = 0
  private tolerance: number
  private forbiddenFrom: number | undefined
  private massChange = 0
  private shortfalls = 0
  /** The first in the order of the rows, whichever was solved first. */
  private shortfall: { readonly row: number; readonly column: number; readonly message: string } | undefined

  constructor(
    readonly problem: MatrixProblem,
    private readonly onProgress: DivergenceMatrixOptions['onProgress'],
  ) {
    const { measures, rows, firstColumn, isSymmetric } = problem
    const columns = measures.length - firstColumn
    const filled = (value: number) => Array.from({ length: rows }, () => new Float64Array(columns).fill(value))
    this.values = filled(NaN)
    this.errorBounds = filled(Infinity)
    this.proofs = this.values.map(() => [])
    this.tolerance = problem.tolerance
    this.total = measures.length + (firstColumn ? rows * columns : (rows * (rows - 1)) / (isSymmetric ? 2 : 1))
  }

  /** The transport problems that are left. */
  get left(): number {
    return this.total - this.solved
  }

  /** The self terms that are left. */
  *selfShares(): Generator<Share> {
    for (const row of this.problem.measures.keys()) if (!this.selves[row]) yield { row, columns: [row] }
  }

  /** The pairs that are left, of those whose self terms are solved. */
  *pairShares(): Generator<Share> {
    const { measures, rows, firstColumn, isSymmetric } = this.problem
    const width = widthOf(this.problem)
    for (let row = 0; row < rows; row++) {
      const own = this.selves[row]?.own
      if (!own) continue
      let columns: number[] = []
      for (let column = isSymmetric ? row + 1 : firstColumn; column < measures.length; column++) {
        if (this.selves[column] && Number.isNaN(this.values[row][column - firstColumn])) columns.push(column)
        if (columns.length < width) continue
        yield { row, columns, own }
        columns = []
      }
      if (columns.length > 0) yield { row, columns, own }
    }
  }

  record({ row, columns }: Share, terms: readonly Term[]): void {
    columns.forEach((column, k) => {
      const term = terms[k]
      if (row === column) this.selves[row] = term
      if (column >= this.problem.firstColumn && row < this.problem.rows) this.enter(row, column, term)
      this.iterations += term.iterations
      this.marginalError = Math.max(this.marginalError, term.marginalError)
      this.tolerance = Math.max(this.tolerance, term.tolerance)
      this.massChange = Math.max(this.massChange, term.massChange ?? 0)
      if (term.forbiddenFrom !== undefined)
        this.forbiddenFrom = Math.min(this.forbiddenFrom ?? Infinity, term.forbiddenFrom)
      if (!term.shortfall) return
      this.shortfalls++
      const first = this.shortfall
      if (!first || (row - first.row || column - first.column) < 0)
        this.shortfall = { row, column, message: term.shortfall.message }
    })
    this.solved += columns.length
    this.onProgress?.({ solved: this.solved, total: this.total })
  }

  /** A `Right` only if every term is solved to its tolerance. */
  outcome(isCancelled: boolean): E.Either<SolverError<DivergenceMatrix>, DivergenceMatrix> {
    const { problem, values, errorBounds, tolerance, iterations, forbiddenFrom, shortfall, shortfalls, total } = this
    const reached = this.left > 0 ? Infinity : this.marginalError
    const last: DivergenceMatrix = {
      values,
      errorBounds,
      marginalError: reached,
      tolerance,
      iterations,
      ...(problem.isProved && { proofs: this.proofs }),
      ...avoidanceOf({ forbiddenFrom, massChange: this.massChange }),
    }
    if (this.left > 0 || (shortfall && isCancelled)) {
      const message = `cancelled: ${this.solved - shortfalls} of ${total} transport problems are solved`
      return E.left({ kind: 'Cancelled', message, last, reached })
    }
    if (!shortfall) return E.right(last)
    const { row, column } = shortfall
    const pair = `${nameOf(problem, row)} and ${row === column ? 'itself' : nameOf(problem, column)}`
    const message = `${shortfalls} of ${total} transport problems fell short, first that of ${pair}: ${shortfall.message}`
    return E.left({ kind: 'NotConverged', message, last, reached })
  }

  private enter(row: number, column: number, across: Term): void {
    const { measures, firstColumn, isSymmetric, isProved, epsilon, rho, cost } = this.problem
    const [first, second] = [this.selves[row], this.selves[column]] as Term[]
    const { value, errorBound } = row === column ? { value: 0, errorBound: 0 } : debiased(across, first, second)
    const pair = [measures[row], measures[column]]
    const { proof } = provable(
      { task: 'divergence', epsilon, rho, measures: pair, support: pair[1].support, cost },
      value,
      isProved ? { logA: [across, first, second].map(({ logA = [] }) => logA) } : undefined,
      across,
    )
    const put = (i: number, j: number) => {
      this.values[i][j] = value
      this.errorBounds[i][j] = errorBound
      if (proof) this.proofs[i][j] = proof
    }
    put(row, column - firstColumn)
    if (isSymmetric) put(column, row)
  }
}
