import Ajv from 'ajv'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { draftsOf } from '../../scripts/vectors/sets.js'
import { judge } from '../../src/crosscheck/conform/judge.js'
import { boundsAt } from '../../src/crosscheck/conform/library.js'
import { formOf, problemOf, SETS } from '../../src/crosscheck/conform/vector.js'
import { answer } from '../../src/crosscheck/index.js'
import { FAULTY } from './faults.js'
import { plainSolver } from './plain-solver.js'
import { complaintsOf, readJson, reportOn } from './support.js'

const FILES = SETS.map(readJson)
const [CORE] = FILES
const ALL = FILES.flatMap(({ vectors }) => vectors)

test('every file fits the schema, which is no formality', () => {
  const fits = new Ajv().compile(readJson('schema'))
  for (const file of FILES) assert.ok(fits(file), JSON.stringify(fits.errors))
  const [first] = CORE.vectors
  const spoilt = [
    { source: undefined },
    { expect: { ...first.expect, within: 0 } },
    { request: { ...first.request, epsilon: -1 } },
  ]
  for (const change of spoilt) assert.not(fits({ ...CORE, vectors: [{ ...first, ...change }] }))
  assert.not(fits({ ...CORE, formatVersion: 2 }))
})

test('the default set alone has 150 vectors, and every problem on every support that has it', () => {
  assert.ok(CORE.vectors.length >= 150)
  assert.is(new Set(ALL.map(({ name }) => name)).size, ALL.length)
  assert.is(new Set(CORE.vectors.map(({ request }) => `${problemOf(request)} ${formOf(request)}`)).size, 7 * 3 - 2)
})

test('the files are what the generator makes', () => {
  const drafts = SETS.flatMap(draftsOf)
  const heads = (vectors) => vectors.map(({ name, fault, catches, request }) => ({ name, fault, catches, request }))
  assert.equal(heads(drafts), heads(ALL))
  // The oracle takes minutes over all of them.
  const isQuick = ({ source, request }, i) =>
    source.kind !== 'oracle' || (request.measures[0].length <= 4 && i % (request.task === 'barycenter' ? 12 : 2) === 0)
  for (const [i, vector] of ALL.entries())
    if (isQuick(vector, i)) assert.is(JSON.stringify(drafts[i].solve()), JSON.stringify(vector))
})

test('a plain float64 solver with 3000 sweeps passes the default set', async () => {
  const report = await reportOn(plainSolver)
  assert.equal(complaintsOf(report), [])
  assert.equal([report.ok, report.counts.passed, report.diagnoses], [true, CORE.vectors.length, []])
})

test('and, with one line changed, the damped set', async () => {
  const report = await reportOn(plainSolver, { sets: ['damped'] })
  assert.equal([complaintsOf(report), report.counts.skipped], [[], 0])
})

test('no stored least objective is too high, which a pass would never show', async () => {
  for (const { name, request, expect } of ALL.filter(({ expect }) => expect.compare === 'objective')) {
    const { objective, checked } = await boundsAt(request, (await answer(request)).barycenter)
    assert.ok(checked, `${name} is too large for the checker`)
    assert.ok(expect.leastObjective <= objective + expect.within / 100, name)
  }
})

test('every vector catches the fault that it names', async () => {
  const missed = []
  for (const { name, fault, request, expect } of ALL) {
    const reply = await Promise.resolve(request)
      .then(FAULTY[fault](answer))
      .catch((thrown) => {
        // With no checks, bad input may as well throw.
        if (expect.compare !== 'refusal') throw thrown
      })
    if ((await judge(request, expect, reply)).status !== 'failed') missed.push(`${name} ${fault}`)
  }
  assert.equal(missed, [])
})

test.run()
