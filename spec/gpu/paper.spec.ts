import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { assertBarycenters, assertValues } from '../algebra/problems.js'
import { brokenLaws, withAlgebra } from '../algebra/support.js'
import { onGpu } from '../support/gpu.js'

onGpu('webgpu keeps the laws of Algebra', (executor) =>
  withAlgebra(executor, async (algebra) => assert.equal(await brokenLaws(algebra, 1e-5, 5), [])),
)

onGpu("the paper's functions agree with the oracle on webgpu", (executor) =>
  withAlgebra(executor, async (algebra) => {
    await assertValues(algebra, 1e-5, 1e-4)
    await assertBarycenters(algebra, 1e-5, 1e-3)
  }),
)

test.run()
