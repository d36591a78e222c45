import { readFileSync } from 'node:fs'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { Lab } from '../properties/harness/lab.js'
import { claimNames, DEFAULT_SEED, runClaim } from '../properties/harness/run.js'
import { mutated } from '../properties/mutate/mutant.js'
import { MUTANTS } from '../properties/mutate/mutants.js'

for (const name of claimNames()) {
  test(name, async () => {
    const { failure } = await runClaim(name, new Lab('wasm'), { seed: DEFAULT_SEED, depth: 1 })
    assert.not(failure, failure)
  })
}

test('every planted fault still fits the source', () => {
  for (const mutant of MUTANTS) {
    const source = readFileSync(`src/${mutant.file}`, 'utf8')
    assert.ok(mutated(source, mutant) !== source)
  }
})

test.run()
