import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { conform } from '../../src/crosscheck/conform/index.js'
import { answer } from '../../src/crosscheck/index.js'
import { refused } from '../support/assertions.js'
import { plainSolver } from './plain-solver.js'
import { readJson, reportOn } from './support.js'

const resultOf = async (name, adapter, options = {}) =>
  (await reportOn(adapter, { sets: [name.split('/')[0]], only: [name], ...options })).results[0]

const [OT, IBP, DEBIASED] = ['ot/product', 'barycenter/ibp', 'barycenter/debiased'].map(
  (problem) => `core/${problem}/grid/line`,
)
const REFUSAL = 'refusals/ot/product/grid/no-mass'
const expectOf = (wanted) => readJson('core').vectors.find(({ name }) => name === wanted).expect

test('each way of being wrong has its own name and message', async () => {
  const { value } = expectOf(OT)
  const cases = [
    [OT, 3, 'malformed', /must be an object, but this is 3/],
    [OT, undefined, 'malformed', /must be an object/],
    [OT, { value }, 'malformed', /has no transportCost/],
    [OT, { value: '1.5' }, 'malformed', /value is "1.5", not a number/],
    [OT, { value: NaN }, 'not-finite', /value is NaN/],
    [OT, { value, transportCost: 0 }, 'wrong', /transportCost is 0, not /],
    [OT, { error: 'oops' }, 'malformed', /error must be an object/],
    [OT, { error: { kind: 'InvalidInput', message: 'no' } }, 'error', /InvalidInput: no/],
    [
      IBP,
      {
        barycenter: [
          [0.5, 0.5],
          [0, 0],
        ],
      },
      'malformed',
      /flat array of 4 numbers, but is an array of 2/,
    ],
    [IBP, { barycenter: [0.5, Infinity, 0, 0] }, 'not-finite', /barycenter\[1\]/],
    [IBP, { barycenter: [1, 0, 0, 0] }, 'wrong', /in L1/],
    [DEBIASED, { barycenter: [0.6, 0.5, -0.1, 0] }, 'wrong', /negative mass/],
    [DEBIASED, { barycenter: [0, 0, 0, 0] }, 'wrong', /has mass 0/],
    [DEBIASED, { barycenter: [1, 0, 0, 0] }, 'wrong', /above the least/],
    [REFUSAL, { value: 1 }, 'not-refused', /expected InvalidInput/],
    [REFUSAL, { error: { kind: 'NotConverged' } }, 'error', /but got NotConverged/],
  ]
  for (const [name, reply, failure, message] of cases) {
    const result = await resultOf(name, () => reply)
    assert.match(result.message, message)
    assert.equal([result.status, result.failure, result.request.epsilon > 0], ['failed', failure, true])
  }
})

test('the stored tolerance is the line between passing and failing', async () => {
  const { value, transportCost, within } = expectOf(OT)
  const statusAt = async (share) =>
    (await resultOf(OT, () => ({ value: value + share * within, transportCost, error: null }))).status
  assert.equal(
    [await statusAt(0.99), await statusAt(-0.99), await statusAt(1.01), await statusAt(-1.01)],
    ['passed', 'passed', 'failed', 'failed'],
  )
})

test('a debiased barycenter that differs cell by cell passes if its objective is good', async () => {
  const name = 'core/barycenter/debiased/cloud/repeated-points'
  // Points 0 and 2 coincide, so all their mass may go to either.
  const merged = (request) => {
    const [a, b, c, d, e] = plainSolver(request).barycenter
    assert.ok(c > 0.05)
    return { barycenter: Float64Array.of(a + c, b, 0, d, e) }
  }
  assert.is((await resultOf(name, merged)).status, 'passed')
})

test('a throw, a rejection and a promise that never settles are reported, and the run goes on', async () => {
  const behaviours = [() => JSON.parse('{'), () => Promise.reject('no'), () => new Promise(() => undefined)]
  const { results } = await reportOn((request) => (behaviours.shift() ?? plainSolver)(request), {
    only: ['grid/line'],
    timeout: 0.05,
  })
  assert.equal(
    results.slice(0, 4).map(({ failure, status }) => failure ?? status),
    ['crash', 'crash', 'timeout', 'passed'],
  )
  assert.match(results[0].message, /threw SyntaxError/)
})

test('Unsupported is skipped, and all skipped is no pass', async () => {
  const unsupported = () => ({ error: { kind: 'Unsupported' } })
  const some = await reportOn((request) => (request.task === 'ot' ? answer : unsupported)(request), {
    only: ['grid/line'],
  })
  assert.equal([some.ok, some.counts], [true, { passed: 3, failed: 0, skipped: 4 }])
  const none = await reportOn(unsupported, { sets: ['core', 'refusals'] })
  assert.equal([none.ok, none.counts.failed], [false, 0])
})

test('refusing everything does not pass the refusals', async () => {
  assert.not((await reportOn(() => ({ error: { kind: 'InvalidInput' } }), { sets: ['refusals'] })).ok)
})

test('neither an adapter nor the holder of a report can spoil a later run', async () => {
  const vandal = (request) => ({ value: request.measures[0].fill(0)[0] })
  const { request, expect } = await resultOf(OT, vandal)
  request.epsilon = expect.value = 99
  assert.is((await resultOf(OT, plainSolver)).status, 'passed')
})

test('filters choose by parts of names', async () => {
  const { results } = await reportOn(answer, {
    sets: ['core', 'core'],
    only: ['grid/line', 'matrix/wide'],
    skip: ['barycenter', 'uniform'],
  })
  assert.equal(
    results.map(({ name }) => name),
    [OT, 'core/ot/lebesgue/grid/line', 'core/divergence/grid/line', 'core/ot/product/matrix/wide'],
  )
})

test('bad arguments are named', async () => {
  refused(await conform('solve')(), /adapter must be a function/)
  const cases = [
    [{ set: ['core'] }, /no field "set"/],
    [{ sets: ['hard'] }, /one of core, strict, large, refusals, damped, unbalanced, circles, but is "hard"/],
    [{ sets: [] }, /sets is empty/],
    [{ only: 'ibp' }, /only must be an array of strings/],
    [{ only: ['ibp', 'debaised'] }, /no name contains "debaised"/],
    [{ skip: ['core'] }, /leave nothing to run/],
    [{ timeout: 0 }, /timeout must be a positive/],
    [{ random: 0.5 }, /random must be a whole number/],
    [{ seed: 3 }, /seed has no use without random/],
    [{ random: 5, seed: -1 }, /seed must be a whole number/],
    [{ random: 5, sets: ['large'] }, /core or strict, not large/],
  ]
  for (const [options, message] of cases) refused(await conform(answer, options)(), message)
})

test.run()
