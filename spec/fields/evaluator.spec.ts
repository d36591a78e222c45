import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { inRun } from '../../properties/harness/in-run.js'
import { Lab } from '../../properties/harness/lab.js'
import { claimNames, DEFAULT_SEED, runClaim } from '../../properties/harness/run.js'
import { apply, fromLogs, kernel, logMax, meanLog, ones, over, plus, sqrt, times } from '../../src/fields/algebra.js'
import { dots, transportCostOf, transpose } from '../../src/fields/algebra.js'
import { geometryOf } from '../../src/geometry/geometry-of.js'
import { grid, reference, unwrap, wasm } from '../../src/index.js'
import { done, download, loop, read, scoped } from '../../src/engine/run/loop.js'
import { close } from '../support/assertions.js'
import { range } from '../support/fixtures.js'

const field = (...values) => fromLogs(Float64Array.from(values, Math.log))
const between = (rows, columns) => kernel(geometryOf(unwrap(grid([rows])), unwrap(grid([columns])), { power: 2 }, 1))

/** Runs on the reference executor, and gives the calls that it got and the most buffers that it held. */
function watching(steps) {
  const [calls, live] = [[], new Set()]
  let peak = 0
  const open = () => {
    const workspace = reference.open()
    for (const name of ['allocate', 'upload', 'kernel', 'free', 'multiply', 'apply']) {
      const original = workspace[name]
      workspace[name] = (...given) => {
        const result = original(...given)
        if (name === 'free') assert.ok(live.delete(given[0]), 'a buffer is freed once')
        else if (result) peak = Math.max(peak, live.add(result).size)
        calls.push(name === 'apply' ? `apply ${given[0].length}` : name)
        return result
      }
    }
    return workspace
  }
  const result = unwrap(inRun(steps, { executor: { ...reference, open } }))
  return { result, peak, left: live.size, count: (name) => calls.filter((call) => call === name).length }
}

for (const name of claimNames().filter((name) => name.startsWith('fields/'))) {
  test(`${name}, on the reference executor`, async () => {
    const { failure } = await runClaim(name, new Lab('reference'), { seed: DEFAULT_SEED, depth: 1 })
    assert.not(failure, failure)
  })
}

for (const executor of [wasm, reference]) {
  test(`a field that has slipped out of its scope or its solve is a loud error, on ${executor.name}`, () => {
    for (const use of [(x) => x, sqrt]) {
      let leaked
      const steps = function* (run) {
        yield* scoped(run, () => download(run, (leaked = plus(field(1), field(2)))))
        return yield* download(run, use(leaked))
      }
      assert.throws(() => inRun(steps, { executor }), /used after its scope had released it/)
    }
    const x = field(1, 2)
    unwrap(inRun((run) => download(run, x), { executor }))
    assert.throws(() => inRun((run) => download(run, sqrt(x)), { executor }), /used outside its own solve/)
  })
}

test('fields of unlike sizes do not combine', () => {
  assert.throws(() => times(ones(2), ones(3)), /3 entries stands where 2 are needed/)
  assert.throws(() => apply(between([0, 1, 2], [0, 1]), ones(3)), /3 entries stands where 2 are needed/)
})

test('nothing is computed until it is read, and then a chain of products and powers is one pass', () => {
  const { result, count } = watching((run) => {
    const [d, alpha, sums] = [field(2, 8), field(6, 1), field(3, 2)]
    apply(between([0, 1], [0, 1]), d)
    return download(run, sqrt(over(times(d, alpha), sums)))
  })
  close(result.map(Math.exp), [2, 2])
  assert.equal(['multiply', 'kernel'].map(count), [1, 0])
})

test('products with K that do not need one another run side by side', () => {
  const { count } = watching((run) => {
    const K = between(range(100), range(100))
    const pushed = range(3).map(() => apply(transpose(K), over(ones(100), apply(K, ones(100)))))
    return read(run, pushed.map(logMax))
  })
  assert.equal(['apply 3', 'apply 1', 'kernel'].map(count), [2, 0, 1])
})

test('a loop writes over the state that it leaves, and keeps an old field that the state still holds', () => {
  const { result, peak, left } = watching(function* (run) {
    const one = field(1)
    const { x, third } = yield* loop(
      run,
      () => ({ x: one, third: one, count: 1 }),
      ({ x, third, count }) =>
        count === 100 ? done({ x, third }) : { x: plus(x, one), third: count === 3 ? x : third, count: count + 1 },
    )
    return yield* read(run, [x, third].map(logMax))
  })
  close(result.map(Math.exp), [100, 3], 1e-11)
  assert.equal([peak, left], [3, 3])
})

test('a state may multiply by one field for ever, and its recipe does not grow', () => {
  const { result } = watching(function* (run) {
    const e = field(Math.E)
    const step = ({ x, count }) => (count === 30_000 ? done(x) : { x: times(x, e), count: count + 1 })
    return yield* read(run, logMax(yield* loop(run, () => ({ x: ones(1), count: 0 }), step)))
  })
  assert.is(result, 30_000)
})

test('numbers come back in the shape in which they were asked for', () => {
  const [masses, x, y] = [field(0.25, 0.75), field(Math.E, 1), field(Math.E ** 2, Math.E)]
  const K = between([0], [1, 2])
  const [a, b] = [field(1), field(0.25 * Math.E, 0.75 * Math.E ** 4)]
  const { pairs, absent, mean, costs } = unwrap(
    inRun((run) =>
      read(run, {
        pairs: [dots(masses, y, [x, y]), dots(masses, x, [])],
        absent: undefined,
        mean: meanLog(masses, y),
        costs: [transportCostOf(K, a, b), transportCostOf(transpose(K), b, a)],
      }),
    ),
  )
  close([...pairs[0], mean, ...costs], [0.5, 1.75, 1.25, 3.25, 3.25])
  assert.equal([pairs[1], absent], [[], undefined])
})

test.run()
