import { barycenter, nonBlocking, wasm } from 'debiased-sinkhorn'
import { gpuExecutor } from './gpu.js'

/** By method: the latest result, and the key of the problems that may start from it. */
const earlier = new Map()

export function warmStarted(job) {
  const previous = earlier.get(job.options.method)
  const warmStart = previous && previous.warmKey === job.warmKey ? previous.result : undefined
  return { ...job, options: { ...job.options, warmStart } }
}

async function attempt({ measures, options, tolerances }, engine, control) {
  const executor = engine === 'webgpu' ? await gpuExecutor() : nonBlocking(wasm)
  return barycenter(measures, { ...options, ...control, executor, tolerance: tolerances[engine] })()
}

/** Never throws. A solve that stopped short has both a `result`, its last iterate, and an `error`. */
export async function solve(job, engine, control) {
  const { left, right } = await attempt(job, engine, control).catch(({ message }) => ({
    left: { kind: 'ExecutorFailed', message },
  }))
  if (right && job.warmKey !== undefined) earlier.set(job.options.method, { warmKey: job.warmKey, result: right })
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
