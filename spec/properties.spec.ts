import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { Lab } from '../properties/harness/lab.js'
import { claimNames, DEFAULT_SEED, runClaim } from '../properties/harness/run.js'

for (const name of claimNames()) {
  test(name, async () => {
    const { failure } = await runClaim(name, new Lab('wasm'), { seed: DEFAULT_SEED, depth: 1 })
    assert.not(failure, failure)
  })
}

test.run()
