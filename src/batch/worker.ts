import { parentPort, workerData } from 'node:worker_threads'
import { wasmWithThreads } from '../executors/wasm/wasm.js'
import { unwrap } from '../measures/errors.js'
import type { Measure } from '../measures/measure.js'
import { coordinates, type CoordinatesOptions } from '../solvers/coordinates/coordinates.js'

const { atoms, options } = workerData as { atoms: Measure[]; options: CoordinatesOptions<'sync'> }
// The other cores have targets of their own.
const executor = unwrap(wasmWithThreads(1))

parentPort?.on('message', (target: Measure) =>
  parentPort?.postMessage(coordinates(target, atoms, { ...options, executor })),
)
