import { barycenter, certify, unwrap } from 'debiased-sinkhorn'
import { requestGpu, webgpu } from 'debiased-sinkhorn/gpu'
import { countCalls } from './counted-device.js'
import { duration, timed } from './timing.js'

export async function gpu({ ellipses }) {
  console.log('The ellipses on WebGPU, at default settings')
  const { right, left } = await requestGpu()()
  if (left) return console.log(`  skipped: ${left.message}`)
  console.log(
    `  adapter: ${right.description}${right.isSoftware ? ' (emulated on the CPU, so its time says nothing of a GPU)' : ''}`,
  )
  const counts = countCalls(right.device)
  const options = { epsilon: 0.002 }
  const start = performance.now()
  const { measure, iterations } = unwrap(await barycenter(ellipses, { ...options, executor: webgpu(right.device) })())
  const seconds = (performance.now() - start) / 1000
  right.device.destroy()
  const perSweep = (count) => (count / iterations).toFixed(2)
  const onCpu = timed(() => unwrap(barycenter(ellipses, options))).seconds
  console.log(
    `  ${iterations} sweeps in ${duration(seconds)}, ${Number((seconds / onCpu).toPrecision(2))} times the time of wasm`,
  )
  console.log(
    `  a sweep: ${perSweep(counts.dispatches)} dispatches, ${perSweep(counts.submissions)} submissions, ${perSweep(counts.readBacks)} read-backs`,
  )
  console.log(`  in all: ${counts.pipelines} pipelines, ${counts.bindGroups} bind groups`)
  console.log(
    `  certified in float64 within ${unwrap(certify(measure, ellipses, options)).gap.toExponential(1)} of the least objective`,
  )
}
