// Only the built package has workers.
import { execFileSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { buildSync } from 'esbuild'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { divergenceMatrixOnThreads as withWorkers } from '../../dist/batch/index.js'
import { divergenceMatrixOnThreads as withoutWorkers } from '../../src/batch/index.js'
import { divergenceMatrix, unwrap } from '../../src/index.js'
import { refused } from '../support/assertions.js'
import { file } from '../support/command.js'
import { copyAt, holdsShifts, shifts } from '../support/copies.js'
import { onBins, range } from '../support/fixtures.js'

const copies = shifts(24).map(copyAt)

/** Options under which the caller's thread has had its time after the first term, and the replies that workers send. */
function watched(options) {
  const seen = { replies: 0 }
  const onWorker = (worker) => worker.on('message', () => seen.replies++)
  process.on('worker', onWorker)
  const onProgress = (progress) => {
    if (progress.solved === 1) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 110)
    options.onProgress?.(progress)
  }
  return { seen, stop: () => process.off('worker', onWorker), options: { threads: 2, ...options, onProgress } }
}

test('workers give the same bits as one thread', async () => {
  for (const more of [{}, { against: copies.slice(0, 3), proof: true }]) {
    const { seen, stop, options } = watched({ epsilon: 2, ...more })
    const matrix = unwrap(await withWorkers(copies, options)().finally(stop))
    assert.ok(seen.replies > copies.length)
    holdsShifts(matrix, shifts(24), shifts(more.against ? 3 : 24))
    assert.equal(matrix, unwrap(divergenceMatrix(copies, { epsilon: 2, ...more })))
    assert.equal(matrix, unwrap(await withoutWorkers(copies, { epsilon: 2, ...more })()))
  }
})

test('a signal stops the workers, and what was done by then is kept', async () => {
  const signal = { aborted: false }
  const { stop, options } = watched({ epsilon: 2, signal, onProgress: ({ solved }) => (signal.aborted = solved > 60) })
  const { last } = refused(await withWorkers(copies, options)().finally(stop), /of 300 transport/, 'Cancelled')
  const entries = last.values.flatMap((row) => Array.from(row))
  assert.ok(entries.some(Number.isNaN) && entries.some((value) => value > 0))
})

test('a refusal in a worker reaches the caller', async () => {
  const matrix = range(2).map((i) => range(2).map((j) => (i === j ? 0 : Infinity)))
  const measures = [...Array(5).fill([1, 0]), [0, 1]].map(onBins)
  const { stop, options } = watched({ epsilon: 1, cost: { matrix } })
  refused(await withWorkers(measures, options)().finally(stop), /measures\[0\] and measures\[5\]: no plan/)
})

test('bad arguments are refused by name', async () => {
  refused(await withoutWorkers(copies, { epsilon: 1, threads: 0 })(), /threads must be a whole number/)
  refused(
    await withoutWorkers(copies, { epsilon: 1, executor: 'wasm' })(),
    /^executor cannot be combined with/,
    'Unsupported',
  )
  refused(await withoutWorkers([1], { epsilon: 1 })(), /measures\[0\] must come from measure/)
})

test('a bundle in either format starts its own workers, and not the worker.js beside it', () => {
  const contents = `import { grid, measure, unwrap } from './dist/index.js'
    import { coordinatesOfEach } from './dist/batch/index.js'
    let replies = 0
    process.on('worker', (worker) => worker.on('message', () => replies++))
    const line = unwrap(grid([[0, 1, 2, 3, 4]]))
    const at = (cell) => unwrap(measure(line, [0, 1, 2, 3, 4].map((i) => +(i === cell))))
    coordinatesOfEach([at(1), at(2)], [at(0), at(4)], { epsilon: 1, threads: 2 })().then((fits) =>
      console.log(JSON.stringify([replies, ...unwrap(fits).map((fit) => unwrap(fit).weights[1].toFixed(2))])))`
  const trace = file('the-stranger-ran')
  file('worker.js', `require('node:fs').writeFileSync(${JSON.stringify(trace)}, '')`)
  for (const [format, name] of [
    ['esm', 'bundle.mjs'],
    ['cjs', 'bundle.cjs'],
  ]) {
    const outfile = file(name)
    const stdin = { contents, resolveDir: resolve('.') }
    assert.equal(buildSync({ stdin, bundle: true, minify: true, platform: 'node', format, outfile }).warnings, [])
    assert.equal(JSON.parse(execFileSync(process.execPath, [outfile], { timeout: 60_000 })), [2, '0.25', '0.50'])
  }
  assert.not(existsSync(trace))
})

test('the request format, which loads the workers, still bundles for a browser', () => {
  const { metafile } = buildSync({
    entryPoints: ['dist/crosscheck/index.js'],
    bundle: true,
    format: 'esm',
    write: false,
    metafile: true,
  })
  assert.ok('dist/batch/pool.js' in metafile.inputs)
})

test.run()
