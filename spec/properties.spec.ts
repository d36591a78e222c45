import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { Lab } from '../properties/harness/lab.js'
import { claimNames, DEFAULT_SEED, runClaim } from '../properties/harness/run.js'

// `npm test` imports this once for each claim, so that they can share the cores.
const chosen = new URL(import.meta.url).searchParams.get('claim')

for (const name of chosen ? [chosen] : claimNames()) {
  test(name, async () => {
    const { failure } = await runClaim(name, new Lab('wasm'), { seed: DEFAULT_SEED, depth: 1 })
    assert.not(failure, failure)
  })
}

test.run()
