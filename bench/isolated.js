// Jobs whose peak memory is measured. `isolated.js JOB SETTINGS` prints one JSON object.
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { barycenter, sinkhornDivergence, unwrap } from 'debiased-sinkhorn'
import { encodeNpy } from '../dist/io/npy.js'
import { bumps, twoClouds, volumes } from './large-inputs.js'
import { secondsPerSweep, timed } from './timing.js'

/** On Linux, maxRSS starts from the parent's, which an earlier benchmark may have made large. */
function peakBytes() {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : ''
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS)
}

const JOBS = {
  volumes({ side, epsilon, out }) {
    const inputs = volumes(side)
    const { result, seconds } = timed(() => unwrap(barycenter(inputs, { epsilon })))
    const bytes = peakBytes()
    writeFileSync(out, encodeNpy({ shape: [side ** 3], values: result.measure.masses }))
    return { seconds, bytes, iterations: result.iterations, gap: result.gap }
  },
  clouds({ count, epsilon }) {
    const clouds = twoClouds(count)
    const { result, seconds } = timed(() => unwrap(sinkhornDivergence(...clouds, { epsilon })))
    return { seconds, bytes: peakBytes(), value: result.value, iterations: result.iterations }
  },
  sweeps({ count, side, axes, sweeps }) {
    const before = peakBytes()
    // √ε stays three cells wide. At a fixed ε a finer grid is cheaper than the law, by the detour through midpoints.
    const seconds = secondsPerSweep(bumps(count, side, axes), { epsilon: (3 / side) ** 2 }, sweeps)
    return { seconds, bytes: peakBytes() - before }
  },
  repeats({ solves }) {
    const inputs = bumps(3, 24, 2)
    const heldAfter = (count) => {
      for (let i = 0; i < count; i++) unwrap(barycenter(inputs, { epsilon: 0.01, method: 'ibp' }))
      // Garbage that is only waiting for the collector is no leak.
      globalThis.gc()
      const { heapUsed, external } = process.memoryUsage()
      return heapUsed + external
    }
    return [heldAfter(solves), heldAfter(solves), heldAfter(solves)]
  },
}

console.log(JSON.stringify(JOBS[process.argv[2]](JSON.parse(process.argv[3]))))
