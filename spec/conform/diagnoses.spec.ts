import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { CAUSES } from '../../src/crosscheck/conform/causes.js'
import { answer } from '../../src/crosscheck/index.js'
import { FAULTY } from './faults.js'
import { plainSolver } from './plain-solver.js'
import { causesOf, failuresOf, QUICK, reportOn } from './support.js'

const SAMPLE = {
  only: ['grid/line', 'grid/empty', 'cloud/un', 'matrix/asym', 'matrix/neg', 'oblong-cells', 'far-apart'],
}

/** A diagnosis goes by the objective, to 1e-3 ε, and so cannot see the lightest damping. */
const DAMPED = { sets: ['damped'], skip: ['light-damping'] }

const faulty = (fault) => FAULTY[fault](answer)

for (const cause of [...CAUSES.map(({ cause }) => cause), 'stopped-early']) {
  test(`${cause} is named, alone, and accounts for nearly every failure`, async () => {
    const report = await reportOn(faulty(cause), cause === 'damping-ignored' ? DAMPED : SAMPLE)
    assert.equal(causesOf(report), [cause])
    const [{ vectors }] = report.diagnoses
    const failed = failuresOf(report).map(({ name }) => name)
    assert.ok(vectors.every((name) => failed.includes(name)))
    assert.ok(vectors.length >= 0.95 * failed.length, `${vectors.length} of ${failed.length}`)
  })
}

const scaled = (factor) => (request) => answer({ ...request, epsilon: request.epsilon * factor })

const UNKNOWN = {
  'ε three times too large': scaled(3),
  'ε a tenth too large': scaled(1.1),
  'weights in reverse': (request) =>
    answer({ ...request, ...(request.weights && { weights: request.weights.toReversed() }) }),
  'a constant added': async (request) => {
    const reply = await answer(request)
    return { ...reply, value: reply.value + 0.01 }
  },
  'the mean of the inputs': (request) =>
    request.task === 'barycenter'
      ? {
          barycenter: request.measures[0].map((_, i) =>
            request.measures.reduce((x, masses) => x + masses[i] / request.measures.length, 0),
          ),
        }
      : answer(request),
  ...Object.fromEntries(
    ['coordinates-ignored', 'additive-floor', 'zero-log-zero', 'cost-clamped'].map((fault) => [fault, faulty(fault)]),
  ),
}

/** On a vector or two these do give the answer of a known cause. */
const NEAR_MISSES = ['ε three times too large', 'coordinates-ignored']

for (const [name, adapter] of Object.entries(UNKNOWN)) {
  test(`${name} fails, and gets no cause that does not fit`, async () => {
    const report = await reportOn(adapter, NEAR_MISSES.includes(name) ? QUICK : SAMPLE)
    assert.equal([report.ok, causesOf(report)], [false, []])
  })
}

test('a miss of the strict tolerances alone gets no cause', async () => {
  const report = await reportOn(faulty('single-precision'), { sets: ['strict'], only: ['many-digits'] })
  assert.equal([report.ok, causesOf(report)], [false, []])
})

test('two faults in two tasks are both named', async () => {
  const adapter = FAULTY['weights-ignored'](faulty('entropy-left-out'))
  assert.equal(causesOf(await reportOn(adapter, SAMPLE)), ['entropy-left-out', 'weights-ignored'])
})

test('a fault in one task is named, and causes that the answers cannot tell apart are both named', async () => {
  const adapter = (request) => (request.method === 'ibp' ? scaled(2) : answer)(request)
  assert.equal(causesOf(await reportOn(adapter, SAMPLE)), ['cost-halved', 'epsilon-doubled'])
})

test('stopping early is seen in each task, after few sweeps or many, and where the adapter says so', async () => {
  for (const [only, sweeps] of [
    ['core/ot', 40],
    ['core/divergence', 2],
    ['ibp', 25],
    ['barycenter/debiased', 2],
    ['barycenter/product', 15],
  ]) {
    const report = await reportOn((request) => plainSolver(request, { sweeps }), { ...QUICK, only: [only] })
    assert.equal(causesOf(report), ['stopped-early'], only)
  }
  const report = await reportOn((request) => answer({ ...request, maxIterations: 2 }), { only: ['ibp/grid/small'] })
  assert.equal([report.results[0].failure, causesOf(report)], ['not-converged', ['stopped-early']])
})

test('large vectors are diagnosed too, by the causes that need no dense cost', async () => {
  const report = await reportOn(faulty('weights-ignored'), { sets: ['large'], only: ['ibp/grid/spikes'] })
  assert.equal(causesOf(report), ['weights-ignored'])
  assert.equal(causesOf(await reportOn(scaled(3), { sets: ['large'], only: ['ibp/grid/spikes'] })), [])
})

test.run()
