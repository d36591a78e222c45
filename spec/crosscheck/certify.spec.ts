import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { certify, regularGrid, unwrap } from '../../src/index.js'
import { oracleBarycenter, oracleObjective } from '../../src/oracle/index.js'
import { close, refused } from '../support/assertions.js'
import { LEFT, on, onLine, range, RIGHT, spike } from '../support/fixtures.js'

const pair = [onLine(LEFT), onLine(RIGHT)]
const options = { epsilon: 0.9, weights: [0.3, 0.7] }

for (const method of ['debiased', 'ibp', 'product']) {
  test(`the bounds for ${method} enclose the 50-digit objectives, and the verdict follows them`, () => {
    const problem = { support: { axes: [range(5)] }, measures: [LEFT, RIGHT], method, ...options }
    const best = unwrap(oracleBarycenter(problem))
    const [least, poor] = [
      best.objective.toNumber(),
      unwrap(oracleObjective({ ...problem, candidate: LEFT })).toNumber(),
    ]
    const { objective, lowerBound, gap, leastGap, verdict, checked } = unwrap(
      certify(pair[0], pair, { ...options, method }),
    )
    assert.ok(objective >= poor && lowerBound <= least && leastGap <= poor - least)
    close([objective, lowerBound, gap], [poor, least, poor - least], 1e-5)
    assert.equal([verdict, checked], ['bad', true])
    assert.is(unwrap(certify(onLine(best.barycenter.map(Number)), pair, { ...options, method })).verdict, 'good')
    assert.is(
      unwrap(certify(pair[0], pair, { ...options, method, tolerance: (poor - least) / 0.9 })).verdict,
      'undecided',
    )
  })
}

test('at a huge ε the bounds hold wherever the sweeps run out', () => {
  const [input, candidate] = [onLine([9, 11]), onLine([0, 1])]
  // S_ε tends to the squared distance of the means.
  for (const maxIterations of range(60).slice(1)) {
    const { right, left } = certify(candidate, [input], { epsilon: 1e6, maxIterations })
    assert.ok((right ?? left.last).objective >= 0.45 ** 2 - 1e-6, `${maxIterations} sweeps`)
  }
})

test("past the checker's size the bounds are the solvers' own, and the result says so", () => {
  const support = unwrap(regularGrid([420, 420]))
  const [left, middle, right] = [100, 200, 300].map((row) => on(support, spike(420 * 420, 420 * row + 50)))
  const { checked, verdict, objective } = unwrap(certify(middle, [left, right], { epsilon: 1e-3, method: 'product' }))
  assert.equal([checked, verdict], [false, 'good'])
  close(objective, (100 / 419) ** 2, 1e-9)
})

test('bounds from too few sweeps come as NotConverged', () => {
  const { last } = refused(certify(pair[0], pair, { ...options, maxIterations: 2 }), /not converged/, 'NotConverged')
  assert.ok(last.gap > last.leastGap + 0.1)
  refused(certify(LEFT, pair, options), /candidate must come from measure/)
})

test.run()
