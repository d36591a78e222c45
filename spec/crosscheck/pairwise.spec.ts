import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { answer } from '../../src/crosscheck/index.js'
import { close } from '../support/assertions.js'

const measures = [
  [0.25, 0.75, 0, 0],
  [0, 0.25, 0.75, 0],
  [0, 0, 0.25, 0.75],
]
const request = { task: 'pairwise', support: { axes: [[0, 1, 2, 3]] }, measures, epsilon: 0.5 }
const SQUARED_SHIFTS = [0, 1, 4, 1, 0, 1, 4, 1, 0]

test('the reply has a value and a bound for each pair', async () => {
  for (const more of [{}, { executor: 'reference', against: null }, { method: 'exact', epsilon: null }]) {
    const { values, errorBounds, errorBound } = await answer({ ...request, ...more })
    close(values.flat(), SQUARED_SHIFTS, errorBound)
    assert.is(errorBound, Math.max(...errorBounds.flat()))
    close(errorBound, 0, 1e-8)
  }
})

test('against gives the columns, which under a cost matrix may have other bins', async () => {
  close((await answer({ ...request, against: [measures[2]] })).values.flat(), [4, 1, 0], 1e-8)
  const oblong = {
    support: {
      cost: [
        [1, 2, 'Infinity'],
        [3, 5, 7],
      ],
    },
    measures: [
      [1, 0],
      [0, 1],
    ],
    against: [[0.5, 0.5, 0]],
  }
  const { values, forbiddenFrom } = await answer({ task: 'pairwise', method: 'exact', ...oblong })
  close(values.flat(), [1.5, 4], 1e-9)
  assert.is(forbiddenFrom, 'Infinity')
})

test('the sharp cost has a diagonal, and no bounds', async () => {
  const reply = await answer({ ...request, method: 'sharp', epsilon: 1e6 })
  // The plan is then the product, whose cost is twice the variance plus the squared shift.
  close(
    reply.values.flat(),
    SQUARED_SHIFTS.map((shift) => shift + 3 / 8),
    1e-5,
  )
  assert.not('errorBound' in reply)
})

test('each entry has a proof that task verify accepts', async () => {
  for (const more of [{}, { method: 'exact', epsilon: null }]) {
    const { values, proof } = await answer({ ...request, ...more, proof: true })
    const pair = [measures[0], measures[2]]
    const check = (value) => answer({ ...request, ...more, task: 'verify', measures: pair, proof: proof[0][2], value })
    close((await check(values[0][2])).gap, 0, 1e-8)
    close((await check(5)).gap, 1, 1e-8)
  }
})

test('a failure names its pair, and one that falls short has the whole matrix', async () => {
  for (const method of ['debiased', 'sharp']) {
    const { error } = await answer({ ...request, method, maxIterations: 1 })
    assert.equal([error.kind, error.last.values.flat().length], ['NotConverged', 9])
    assert.match(error.message, /measures\[0\] and /)
  }
  const complaints = [
    [{ against: [[1]] }, /against\[0\] has 1 entries for 4 cells/],
    [{ measures: [] }, /measures is empty/],
    [{ epsilon: null }, /epsilon is missing/],
    [{ method: 'exact' }, /epsilon cannot be combined with method 'exact'/],
    [{ method: 'sharp', tolerance: -1 }, /tolerance must be a positive/],
    [{ weights: [1] }, /weights cannot be combined with task 'pairwise'/],
  ]
  for (const [more, message] of complaints) assert.match((await answer({ ...request, ...more })).error.message, message)
})

test.run()
