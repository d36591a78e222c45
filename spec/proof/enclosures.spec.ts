// Cases of the checker's inequalities that generated problems do not reach.
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { exactly } from '../../src/proof/interval.js'
import { logApply, maxApply } from '../../src/proof/kernel.js'
import { settingOf } from '../../src/proof/problem.js'

const costOf = (cost) =>
  settingOf(
    { task: 'ot', support: { cost }, measures: [cost.map(() => 1), cost[0].map(() => 1)], epsilon: 1 },
    {},
  ).cost(0, 1)

test('a product with K is enclosed even if the cost is too large to compute with', () => {
  for (const apply of [logApply, maxApply]) {
    const [[low, high]] = apply(costOf([[1e200]]), [exactly(0)])
    assert.ok(low <= -1e200 && -1e200 <= high, `[${low}, ${high}]`)
  }
})

test.run()
