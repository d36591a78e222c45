import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { unwrap } from '../../src/index.js'
import { big } from '../../src/oracle/big.js'
import { oracleBarycenter, oracleDivergence, oracleObjective, oracleTransport } from '../../src/oracle/index.js'
import { refused } from '../support/assertions.js'
import { range } from '../support/fixtures.js'

const within = (actual, expected, digits) =>
  assert.ok(actual.minus(expected).abs().lt(`1e-${digits}`), `${actual} is not ${expected}`)
const coins = {
  support: { axes: [[0, 1]] },
  measures: [
    [0.5, 0.5],
    [0.5, 0.5],
  ],
  epsilon: 1,
}
const spikes = {
  support: { points: [[0], [1], [2]] },
  measures: [
    [1, 0, 0],
    [0, 0, 1],
  ],
  epsilon: 0.5,
}

test('two fair coins, to 45 digits', () => {
  const tail = big(-1).exp()
  const { value, transportCost } = unwrap(oracleTransport(coins))
  within(value, big(2).div(tail.plus(1)).ln(), 45)
  within(transportCost, tail.div(tail.plus(1)), 45)
  within(unwrap(oracleTransport({ ...coins, reference: 'lebesgue' })).value, value.minus(big(4).ln()), 45)
})

test('the divergence of a shift is its square, to 35 digits', () => {
  within(
    unwrap(
      oracleDivergence({
        support: { axes: [range(5)] },
        measures: [
          [0.3, 0.1, 0.6, 0, 0],
          [0, 0, 0.3, 0.1, 0.6],
        ],
        epsilon: 0.3,
      }),
    ),
    4,
    35,
  )
})

test('the barycenters of two spikes', () => {
  const sum = big(-2).exp().times(2).plus(1)
  within(unwrap(oracleBarycenter({ ...spikes, method: 'ibp' })).barycenter[1], big(1).div(sum), 17)
  for (const method of [undefined, 'product']) {
    const { objective, lowerBound } = unwrap(oracleBarycenter({ ...spikes, method }))
    assert.ok(lowerBound.minus(1).lt('1e-45') && objective.gte(1))
    within(objective, lowerBound, 18)
  }
  within(unwrap(oracleObjective({ ...spikes, weights: [0, 1], candidate: [1, 0, 0] })), 4, 45)
})

test('bad and large problems are refused', () => {
  refused(oracleTransport({ ...coins, support: undefined }), /support must have/)
  refused(oracleTransport({ ...coins, support: { cost: [[0, 1], [1]] } }), /all of one length/)
  refused(oracleTransport({ ...coins, support: { axes: [range(20), range(20)] } }), /128 cells at most/, 'TooLarge')
  refused(oracleTransport({ ...coins, power: 3 }), /power is 3/)
  refused(oracleTransport({ ...coins, epsilon: 0 }), /epsilon is 0/)
  refused(oracleTransport({ ...coins, reference: 'other' }), /reference must be/)
  refused(oracleTransport({ ...spikes, reference: 'lebesgue' }), /needs axes/)
  refused(oracleTransport({ ...coins, measures: [[1, 0]] }), /two measures/)
  refused(
    oracleTransport({
      ...coins,
      measures: [
        [1, 0],
        [1, 1],
      ],
    }),
    /measures\[1\] must be 2 non-negative numbers that sum to 1/,
  )
  refused(
    oracleDivergence({
      ...coins,
      support: {
        cost: [
          [0, 1],
          [2, 0],
        ],
      },
    }),
    /symmetric/,
  )
  refused(oracleBarycenter({ ...coins, method: 'exact' }), /method must be/)
  refused(oracleBarycenter({ ...coins, measures: 3 }), /measures must be an array/)
  refused(oracleObjective(coins), /candidate must be/)
})

test.run()
