import { readFileSync } from 'node:fs'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { mutated } from '../properties/mutate/mutant.js'
import { MUTANTS } from '../properties/mutate/mutants.js'

test('every planted fault still fits the source', () => {
  for (const mutant of MUTANTS) {
    const source = readFileSync(`src/${mutant.file}`, 'utf8')
    assert.ok(mutated(source, mutant) !== source)
  }
})

test.run()
