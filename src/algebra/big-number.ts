import * as E from 'fp-ts/lib/Either.js'
import { bignumberDependencies, create, type BigNumber } from 'mathjs'
import { checkCount } from '../measures/checks.js'
import { attempt, invalid, type Refusal } from '../measures/errors.js'
import type { Algebra } from './algebra.js'
import { synchronous } from './evaluation.js'

type Vector = readonly BigNumber[]
type BigNumberAlgebra = Algebra<'Either', Vector, readonly Vector[], BigNumber>

/** A residual is compared with the tolerance in float64, which has no numbers under about 1e-308. */
const MAX_DIGITS = 300

function withPrecision(precision: number): BigNumberAlgebra {
  const math = create({ bignumberDependencies }, { precision })
  const big = (value: number): BigNumber => math.bignumber(String(value))
  const total = (terms: Vector) => terms.reduce((sum, term) => sum.plus(term), big(0))
  return {
    evaluation: synchronous,
    vector: (entries) => Array.from(entries, big),
    kernel: (cost, epsilon) => cost.map((row) => Array.from(row, (entry) => big(-entry).div(big(epsilon)).exp())),
    times: (x, y) => x.map((entry, i) => entry.times(y[i])),
    over: (x, y) => x.map((entry, i) => entry.div(y[i])),
    sqrt: (x) => x.map((entry) => entry.sqrt()),
    geometricMean(xs, weights) {
      // Weights such as three thirds sum to 1 in float64 only, which would spoil every digit after the sixteenth.
      const sum = total(weights.map(big))
      const powers = weights.map((weight) => big(weight).div(sum))
      return xs[0].map((_, i) => total(xs.map((x, k) => x[i].ln().times(powers[k]))).exp())
    },
    normalize(x) {
      const sum = total(x)
      return x.map((entry) => entry.div(sum))
    },
    apply: (kernel, x) => kernel.map((row) => total(row.map((entry, j) => entry.times(x[j])))),
    applyTransposed: (kernel, x) => kernel[0].map((_, j) => total(kernel.map((row, i) => row[j].times(x[i])))),
    meanLog: (masses, x) => E.right(total(masses.map((mass, i) => (mass.isZero() ? mass : mass.times(x[i].ln()))))),
    distance: (x, y) => E.right(total(x.map((entry, i) => entry.minus(y[i]).abs())).toNumber()),
    linearCombination: (coefficients, values) => total(values.map((value, i) => value.times(big(coefficients[i])))),
    toNumbers: (x) => E.right(x.map((entry) => entry.toNumber())),
    toNumber: (value) => value.toNumber(),
  }
}

/**
 * Dense matrices of mathjs BigNumbers with this many significant digits. An input stands for its shortest decimal, so
 * 0.1 is one tenth. It needs no logarithms, because a BigNumber's exponent reaches ±9e15.
 */
export const bigNumberAlgebra = (digits: number): E.Either<Refusal, BigNumberAlgebra> =>
  attempt(() => {
    if (checkCount('digits', digits) > MAX_DIGITS) invalid(`digits is ${digits}, but must be at most ${MAX_DIGITS}`)
    return withPrecision(digits)
  })
