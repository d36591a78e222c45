// The build embeds the worker, so the built package is what uses it. The source, with none to start, does the work itself.
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { coordinatesOfEach as withWorkers } from '../../dist/batch/index.js'
import { shareOut } from '../../src/batch/pool.js'
import { coordinatesOfEach as withoutWorkers } from '../../src/batch/index.js'
import { unwrap } from '../../src/index.js'
import { close, refused } from '../support/assertions.js'
import { onLine, range } from '../support/fixtures.js'

const lump = (start) => onLine(range(12).map((i) => [1, 3, 2][i - start] ?? 0))
const [atoms, targets] = [[lump(0), lump(8)], range(9).map(lump)]
const options = { epsilon: 1, threads: 2 }

test('each target gets its own weights, in order, and the same bits with or without workers', async () => {
  const heard = []
  const fits = unwrap(await withWorkers(targets, atoms, { ...options, onResult: (_, index) => heard.push(index) })())
  close(
    fits.map((fit) => unwrap(fit).weights[1]),
    range(9).map((start) => start / 8),
    1e-3,
  )
  assert.equal(heard.toSorted(), range(9))
  assert.equal(unwrap(await withoutWorkers(targets, atoms, options)()), fits)
})

test('a target that falls short has a Left of its own', async () => {
  const fits = unwrap(await withWorkers([lump(2), lump(3)], atoms, { ...options, start: 'ones', maxIterations: 1 })())
  for (const fit of fits) close(refused(fit, /after 1 sweeps/, 'NotConverged').last.weights, [0.5, 0.5])
})

test('a signal stops the batch, and what was done by then is kept', async () => {
  for (const [each, threads] of [
    [withWorkers, 2],
    [withoutWorkers, 1],
  ]) {
    const signal = { aborted: false }
    const onResult = (_, index) => (signal.aborted ||= index === 0)
    const many = Array(400).fill(lump(2))
    const { last } = refused(
      await each(many, atoms, { epsilon: 1, threads, signal, onResult })(),
      /of 400 targets are done/,
      'Cancelled',
    )
    close(unwrap(last[0]).weights, [0.75, 0.25], 1e-3)
  }
})

test('jobs are shared among threads, and one whose worker dies is left undone', async () => {
  const source = `const { parentPort, threadId, workerData } = require('node:worker_threads')
    parentPort.on('message', (job) => {
      if (job === 'throw') throw new Error('broken')
      if (job === 'exit') process.exit(1)
      if (job !== 'hang') parentPort.postMessage([workerData * job, threadId])
    })`
  const pool = { source, workerData: 3, threads: 3 }
  const run = async (jobs, isStopped = () => false) => {
    const results = []
    await shareOut(pool, [jobs.values()], (result, job) => (results[jobs.indexOf(job)] = result), isStopped)
    return results
  }
  const results = await run([1, 2, 3, 4])
  assert.equal(
    results.map(([tripled]) => tripled),
    [3, 6, 9, 12],
  )
  assert.is(new Set(results.map(([, thread]) => thread)).size, 3)
  assert.equal(Object.keys(await run(['throw', 'exit', 1, 2])), ['2', '3'])
  const signal = AbortSignal.timeout(100)
  assert.equal(await run(['hang'], () => signal.aborted), [])
})

test('bad arguments are refused by name before any work', async () => {
  const fit = (some, settings) => withoutWorkers(some, atoms, { epsilon: 1, ...settings })()
  refused(await fit([lump(1), [1]]), /targets\[1\] must come from measure/)
  refused(await fit([]), /targets is empty/)
  refused(await fit(lump(1)), /targets must be an array/)
  refused(await fit(targets, { threads: 0 }), /threads must be a whole number/)
  refused(await fit(targets, { onResult: 1 }), /onResult must be a function/)
  refused(await fit(targets, { executor: 'wasm' }), /^executor cannot be combined with/, 'Unsupported')
  refused(await fit(targets, { maxIterations: 0 }), /maxIterations must be/)
})

test.run()
