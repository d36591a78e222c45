import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { cloud, exactTransport, unwrap } from '../../src/index.js'
import { loadHighs, Program } from '../../src/engine/exact/program.js'
import { close, refused, refuses } from '../support/assertions.js'
import { on } from '../support/fixtures.js'

/** Two points, each moved by (3, 4). */
const shifted = () => {
  const [alpha, beta] = [0, 1].map((t) =>
    on(
      unwrap(
        cloud([
          [3 * t, 4 * t],
          [1 + 3 * t, 4 * t],
        ]),
      ),
      [1, 1],
    ),
  )
  return exactTransport(alpha, beta)()
}

test('HiGHS running out of memory is a refusal, and the next solve has a new HiGHS', async () => {
  const highs = await loadHighs()
  const { grow } = WebAssembly.Memory.prototype
  // More rows than fit in the memory that it has, and fewer, so that the wrapper and the solver each run out.
  for (const bytesARow of [4, 40]) {
    const current = await loadHighs()
    const masses = new Float64Array(Math.ceil(current.memoryBytes / bytesARow)).fill(1)
    WebAssembly.Memory.prototype.grow = () => assert.unreachable()
    try {
      const solve = () => new Program(current, { sources: [{ masses }], columns: 1 }).solve()
      refuses(solve, /^HiGHS ran out of memory at \d+ MiB/, 'TooLarge')
    } finally {
      WebAssembly.Memory.prototype.grow = grow
    }
    close(unwrap(await shifted()).value, 25, 1e-9)
    assert.is.not(await loadHighs(), highs)
  }
})

test('a solve in which HiGHS aborts or traps gives a Left', async () => {
  for (const [words, message, kind] of [
    ['Aborted(). Build with -sASSERTIONS for more info.', /ran out of memory at \d+ MiB, on \d pairs/, 'TooLarge'],
    ['unreachable', /HiGHS broke down \(RuntimeError: unreachable\)/, 'ExecutorFailed'],
  ]) {
    const prototype = Object.getPrototypeOf((await loadHighs()).createModel())
    const { run } = prototype
    prototype.run = () => {
      throw new WebAssembly.RuntimeError(words)
    }
    refused(await shifted().finally(() => (prototype.run = run)), message, kind)
  }
  close(unwrap(await shifted()).value, 25, 1e-9)
})

test.run()
