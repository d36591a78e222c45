import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { answer } from '../../src/crosscheck/index.js'
import { FAULTY } from './faults.js'
import { plainSolver } from './plain-solver.js'
import { causesOf, complaintsOf, reportOn } from './support.js'

test('the plain solver passes random requests of every kind', async () => {
  const report = await reportOn(plainSolver, { random: 250 })
  assert.equal([complaintsOf(report), report.counts.passed, report.seed], [[], 250, 1])
  assert.is(new Set(report.results.map(({ name }) => name.replace(/\d+$/, ''))).size, 7 * 3 - 2)
})

test('strict requests defeat it, but not the library', async () => {
  assert.not((await reportOn(plainSolver, { random: 100, sets: ['strict'] })).ok)
  assert.equal(complaintsOf(await reportOn(answer, { random: 60, sets: ['strict'] })), [])
})

test('a seed fixes the requests', async () => {
  async function requestsFor(seed) {
    const seen = []
    await reportOn((request) => answer(seen[seen.push(request) - 1]), { random: 10, seed })
    return seen
  }
  assert.equal(await requestsFor(5), await requestsFor(5))
  assert.not.equal(await requestsFor(5), await requestsFor(6))
})

test('a failure shrinks to two cells, still fails, and is diagnosed', async () => {
  for (const fault of ['weights-ignored', 'cost-transposed', 'entropy-left-out', 'not-debiased']) {
    const adapter = FAULTY[fault](plainSolver)
    const report = await reportOn(adapter, { random: 300 })
    const { request, reply, status } = report.results.at(-1)
    assert.equal([status, report.counts.failed], ['failed', 1])
    assert.ok(request.measures.length <= 2 && request.measures[0].length <= 2, `${fault} ${JSON.stringify(request)}`)
    assert.is(JSON.stringify(await adapter(request)), JSON.stringify(reply))
    assert.equal(causesOf(report), [fault])
  }
})

test('filters choose the kinds of request', async () => {
  const report = await reportOn(FAULTY['not-debiased'](plainSolver), {
    random: 20,
    only: ['barycenter'],
    skip: ['debiased', 'grid'],
  })
  assert.ok(report.ok)
  for (const { name } of report.results) assert.match(name, /^random\/barycenter\/(ibp|product)\/(cloud|matrix)/)
})

test('shrinking a hang gives up after a few waits', async () => {
  let calls = 0
  const report = await reportOn(() => new Promise(() => calls++), { random: 5, timeout: 0.01 })
  assert.is(report.results.at(-1).failure, 'timeout')
  assert.ok(calls > 1 && calls <= 8)
})

test.run()
