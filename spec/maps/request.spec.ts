import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { answer } from '../../src/crosscheck/index.js'
import { close } from '../support/assertions.js'

const problem = {
  support: { axes: [[0, 1, 2]] },
  measures: [
    [0.25, 0.75, 0],
    [0, 0.25, 0.75],
  ],
  epsilon: 1,
}
const ask = (more) => answer({ task: 'map', ...problem, ...more })

test('task map gives the images, their bound, and a proof for task verify', async () => {
  const { images, mapError, value, errorBound, proof } = await ask({ proof: true, at: null, method: null })
  close(images.flat(), [1, 2, 3], 1e-7)
  close(value, 1, errorBound)
  assert.ok(mapError < 1e-3)
  assert.ok((await answer({ task: 'verify', ...problem, proof })).gap < 1e-8)
})

test('at and method choose the positions and the map', async () => {
  const reply = await ask({ at: [[0.5], [-3]], method: 'plain', epsilon: 1e12 })
  close(reply.images.flat(), [1.75, 1.75], 1e-9)
  assert.not('mapError' in reply)
})

test('a bad request gets its cause', async () => {
  for (const [more, message] of [
    [{ at: [[0], [0, 1]] }, /at\[1\] has 2 entries/],
    [{ method: 'exact' }, /method must be/],
    [{ epsilon: null }, /epsilon is missing/],
    [{ measures: [[1, 0, 0]] }, /task map takes two measures/],
    [{ support: { cost: [[0]] }, measures: [[1], [1]] }, /cost.matrix cannot be combined/],
  ])
    assert.match((await ask(more)).error.message, message)
})

test.run()
