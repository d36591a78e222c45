import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { newestWins } from '../../examples/page/solving/queue.js'
import { createReferee } from '../../examples/page/solving/referee.js'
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

const jobOf = (cells, epsilon = 0.01) => ({ measures: [{ masses: Array(cells) }], options: { method: 'ibp', epsilon } })

/** A GPU that compiles for 5 s, and then needs `batches` read-backs of 100 ms. */
async function raced(wasmMilliseconds, batches, error = undefined) {
  let time = 0
  const referee = createReferee(
    async (_, { signal }) => {
      if (!signal) time += 5000
      else for (let batch = 0; batch < batches && !signal.aborted; batch++) time += 100
      return { result: {}, error }
    },
    () => time,
  )
  const race = await referee.raceAfter(jobOf(4096), wasmMilliseconds)
  await race?.()
  return { referee, engine: referee.engineFor(jobOf(4096)), time }
}

test('the GPU is chosen only where it was twice as fast, compiling aside, and a lost race is cut short', async () => {
  const outcomes = [await raced(5, 1), await raced(1000, 400), await raced(1000, 6), await raced(1000, 4, {})]
  assert.equal(
    outcomes.map(({ engine, time }) => `${engine} ${time}`),
    ['wasm 0', 'wasm 5600', 'wasm 5600', 'wasm 5400'],
  )
  assert.is(await outcomes[1].referee.raceAfter(jobOf(4096), 1000), undefined)
  const { referee } = await raced(1000, 4)
  assert.equal([jobOf(4096), jobOf(4000), jobOf(1024), jobOf(4096, 1)].map(referee.engineFor), [
    'webgpu',
    'webgpu',
    'wasm',
    'wasm',
  ])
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
