import fc from 'fast-check'
import { add, divide, exp, log, multiply, precise, PRECISION } from '../../src/engine/precise/double-double.js'
import { between, decades } from '../generators/numbers.js'
import { claim } from '../harness/claim.js'
import { bigOfPair } from '../harness/fifty-digits.js'

/** With digits in both of its floats. */
const numbers = (sizes) =>
  fc.tuple(sizes, between(1.1, 9.9)).map(([size, by]) => divide(precise(size * by), precise(by + 1e-3)))
const signed = (sizes) => numbers(fc.tuple(sizes, fc.constantFrom(-1, 1)).map(([size, sign]) => sign * size))

export default claim({
  says: 'each double-double operation is as near the 50-digit result as the bounds take it to be',
  runs: 150,
  input: fc.noBias(
    fc.tuple(
      signed(decades(-20, 20)),
      signed(decades(-20, 20)),
      signed(decades(-20, 2.8)),
      numbers(decades(-323, 305)),
    ),
  ),
  check([x, y, exponent, positive], judge) {
    const [bigX, bigY, power, logarithm] = [
      bigOfPair(x),
      bigOfPair(y),
      bigOfPair(exponent).exp(),
      bigOfPair(positive).ln(),
    ]
    const near = (what, found, truth, size) =>
      judge.atMost(what, bigOfPair(found).minus(truth).div(size).abs().toNumber(), PRECISION)
    near('a sum', add(x, y), bigX.plus(bigY), bigX.abs().plus(bigY.abs()))
    near('a product', multiply(x, y), bigX.times(bigY), bigX.times(bigY))
    near('a quotient', divide(x, y), bigX.div(bigY), bigX.div(bigY))
    near('an exponential', exp(exponent), power, power.times(1 + Math.abs(exponent[0])))
    near('a logarithm', log(positive), logarithm, logarithm.abs().plus(1))
  },
})
