import { barycenter, nonBlocking, wasm } from 'debiased-sinkhorn'
import { gpuExecutor, releaseGpu } from './gpu.js'

/** By method: the latest result, and the key of the problems that may start from it. */
const earlier = new Map()

async function attempt({ engine, measures, options, warmKey }, control) {
  const previous = earlier.get(options.method)
  const warmStart = warmKey !== undefined && previous?.warmKey === warmKey ? previous.result : undefined
  if (engine !== 'webgpu') releaseGpu()
  const executor = engine === 'webgpu' ? await gpuExecutor() : nonBlocking(wasm)
  return barycenter(measures, { ...options, ...control, executor, warmStart })()
}

/** Never throws. A solve that stopped short has both a `result`, its last iterate, and an `error`. */
export async function solve(job, control) {
  const { left, right } = await attempt(job, control).catch(({ message }) => ({
    left: { kind: 'ExecutorFailed', message },
  }))
  if (right) earlier.set(job.options.method, { warmKey: job.warmKey, result: right })
  const result = right ?? left.last
  return {
    result: result && {
      measure: result.measure,
      gap: result.gap,
      distance: result.distance,
      iterations: result.iterations,
    },
    error: left && { kind: left.kind, message: left.message },
  }
}
