import fc from 'fast-check'
import * as near from '../../src/proof/elementary.js'
import * as I from '../../src/proof/interval.js'
import { entropy, measureOf } from '../../src/proof/measure.js'
import { claim } from '../harness/claim.js'
import { big, bigLogSumExp, bigMasses, bigMean, judgeEnclosure, total } from '../harness/fifty-digits.js'

const fraction = fc.noBias(fc.double({ min: 1, max: 2, noNaN: true }))
const within = (least, most) =>
  fc.tuple(fraction, fc.integer({ min: least, max: most })).map(([x, power]) => x * 2 ** power)
const signed = (size) => fc.tuple(size, fc.constantFrom(1, -1)).map(([x, sign]) => x * sign)
const intervals = (ends) =>
  fc.oneof(
    ends.map(I.exactly),
    fc.tuple(ends, ends).map((pair) => pair.toSorted((x, y) => x - y)),
  )
const positive = fc.oneof(
  within(-1074, 1022),
  within(-2, 1),
  signed(within(-52, -2)).map((x) => 1 + x),
)

export default claim({
  says: "the checker's exp, log and intervals hold the 50-digit values, from subnormal numbers to the greatest",
  runs: 500,
  input: fc.noBias(
    fc.record({
      x: intervals(signed(within(-4, 4))),
      y: intervals(signed(fc.oneof(within(-4, 4), within(-1074, 400)))),
      exponent: signed(fc.oneof(within(-3, 8), within(-60, 11))),
      amount: positive,
      list: fc.array(within(-8, 2), { minLength: 1, maxLength: 6 }),
    }),
  ),
  check({ x, y, exponent, amount, list }, judge) {
    const holds = (what, interval, truth) => judgeEnclosure(judge, what, interval, truth)
    const off = (found, truth) => big(found).div(truth).minus(1).abs().toNumber()
    const [power, logarithm] = [big(exponent).exp(), big(amount).ln()]
    if (Math.abs(exponent) <= near.EXP_LIMIT)
      judge.atMost(`exp ${exponent}`, off(near.exp(exponent), power), near.EXP_ERROR)
    if (amount !== 1) judge.atMost(`log ${amount}`, off(near.log(amount), logarithm), near.LOG_ERROR)
    holds('exp', I.exp(I.exactly(exponent)), power)
    holds('log', I.log(I.exactly(amount)), logarithm)
    for (const [p, q] of x.flatMap((p) => y.map((q) => [big(p), big(q)]))) {
      holds('a sum', I.plus(x, y), p.plus(q))
      holds('a difference', I.minus(x, y), p.minus(q))
      holds('a product', I.times(x, y), p.times(q))
      judge.holds('a magnitude', p.abs().lte(big(I.magnitude(x)[1])))
      if (x[0] > 0 && y[0] > 0) holds('a quotient', I.over(x, y), p.div(q))
    }
    const bigs = list.map((entry) => big(entry))
    holds(
      'a long sum',
      I.sum(list.length, (i) => I.exactly(list[i])),
      total(bigs),
    )
    holds('log Σ exp', I.logSumExp(list.map(I.exactly)), bigLogSumExp(bigs))
    const masses = bigMasses(list)
    holds(
      'an entropy',
      entropy(measureOf(list)),
      bigMean(masses, (i) => masses[i].times(list.length).ln()),
    )
  },
})
