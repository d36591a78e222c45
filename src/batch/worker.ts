import { once } from 'node:events'
import { parentPort, workerData, type MessagePort } from 'node:worker_threads'
import type { MatrixProblem } from '../engine/divergences/matrix/problem.js'
import { sharesJob, type Share } from '../engine/divergences/matrix/terms.js'
import { wasmWithThreads } from '../executors/wasm/wasm.js'
import { unwrap } from '../measures/errors.js'
import type { Measure } from '../measures/measure.js'
import { coordinates, type CoordinatesOptions } from '../engine/coordinates/coordinates.js'
import { drive } from '../engine/run/driver.js'
import { awaited } from '../engine/run/run.js'

const port = parentPort as MessagePort
const given = workerData as { atoms: Measure[]; options: CoordinatesOptions<'sync'> } | { problem: MatrixProblem }
// The other cores have jobs of their own.
const executor = unwrap(wasmWithThreads(1))

if ('problem' in given) {
  // One solve serves every share, so that they share its kernels. A refusal ends it, and the caller then meets that itself.
  void drive({ executor: { ...executor, mode: 'async' } }, () =>
    sharesJob(given.problem, undefined, function* (solve) {
      for (;;) {
        const [share] = (yield* awaited(once(port, 'message'))) as [Share]
        port.postMessage(yield* solve(share))
      }
    }),
  )()
} else {
  port.on('message', ([, target]: [number, Measure]) =>
    port.postMessage(coordinates(target, given.atoms, { ...given.options, executor })),
  )
}
