import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { newestWins } from '../../examples/page/solving/queue.js'
import { boundText } from '../../examples/page/ui/wording.js'

/** While job a1 runs, b1, a2 and a3 arrive. Gives each job that ran, and whether it was told to stop. */
function runsWith(graceMilliseconds) {
  const runs = []
  return new Promise((finish) => {
    const enqueue = newestWins(async (job, signal) => {
      if (job === 'a1') for (const next of ['b1', 'a2', 'a3']) enqueue(next[0], next)
      runs.push(signal.aborted ? `${job} aborted` : job)
      if (job === 'a3') finish(runs)
    }, graceMilliseconds)
    enqueue('a', 'a1')
  })
}

test('a newer job cancels the running one of its lane and replaces the waiting one, and lanes take turns', async () => {
  assert.equal(await runsWith(0), ['a1 aborted', 'b1', 'a3'])
})

test('a job is not cancelled within its grace', async () => {
  assert.equal(await runsWith(Infinity), ['a1', 'b1', 'a3'])
})

test('a bound is shown rounded up', () => {
  assert.equal([1.21e-5, 1.2e-5, 9.94e-3, 9.96e-3, Infinity].map(boundText), [
    '1.3e-5',
    '1.2e-5',
    '1.0e-2',
    '1.0e-2',
    '∞',
  ])
})

test.run()
