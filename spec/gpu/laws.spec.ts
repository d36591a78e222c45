import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { Lab } from '../../properties/harness/lab.js'
import { claimNames, DEFAULT_SEED, runClaim } from '../../properties/harness/run.js'
import { executorLaws } from '../executors/laws.js'
import { gpu } from '../support/gpu.js'

/** An emulated GPU is about a hundred times slower than wasm. */
const DEPTH = 0.02

if (gpu) {
  executorLaws('webgpu', () => gpu.executor)

  for (const name of claimNames()) {
    test(`${name}, on webgpu`, async () => {
      const { failure } = await runClaim(name, new Lab('webgpu'), { seed: DEFAULT_SEED, depth: DEPTH, shrink: false })
      assert.not(failure, failure)
    })
  }
  test.run()
}
