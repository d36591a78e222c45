import { existsSync, readFileSync } from 'node:fs'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { claimNames } from '../properties/harness/run.js'
import { mutated } from '../properties/mutate/mutant.js'
import { MUTANTS } from '../properties/mutate/mutants.js'
import { nearestTests } from '../properties/mutate/nearest.js'
import { sampleOf } from '../properties/mutate/sample.js'

const namesOf = (mutants) => mutants.map(({ fault }) => fault)

test('every planted fault still fits the source', () => {
  for (const mutant of MUTANTS) {
    const source = readFileSync(`src/${mutant.file}`, 'utf8')
    assert.ok(mutated(source, mutant) !== source)
  }
})

test('no two faults have the same name', () => {
  assert.equal(namesOf(MUTANTS), [...new Set(namesOf(MUTANTS))])
})

test('the tests that are named as nearest to a fault exist', () => {
  const claims = claimNames()
  for (const part of new Set(MUTANTS.flatMap((mutant) => nearestTests(mutant).flat())))
    assert.ok(part.startsWith('spec/') ? existsSync(part) : claims.some((name) => name.includes(part)), part)
})

test('a sample depends on the seed and the names alone, and a new fault displaces at most one member', () => {
  const sample = namesOf(sampleOf(MUTANTS, 10, 1))
  assert.is(new Set(sample).size, 10)
  assert.not.equal(namesOf(sampleOf(MUTANTS, 10, 2)), sample)
  const edited = MUTANTS.map(({ fault }) => ({ fault, file: 'moved.ts', from: 'x', to: 'y' })).reverse()
  assert.equal(namesOf(sampleOf(edited, 10, 1)), sample)
  const withoutFirst = MUTANTS.filter(({ fault }) => fault !== sample[0])
  assert.equal(namesOf(sampleOf(withoutFirst, 10, 1)).slice(0, 9), sample.slice(1))
})

test.run()
