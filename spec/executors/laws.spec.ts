import { nonBlocking, reference, unwrap, wasm, wasmWithThreads } from '../../src/index.js'
import { executorLaws } from './laws.js'

const oneThread = nonBlocking(unwrap(wasmWithThreads(1)))

executorLaws('reference', () => reference)
executorLaws('wasm', () => wasm)
executorLaws('wasm on one thread, not blocking', () => oneThread)
