// Jobs whose peak memory is measured. `isolated.js JOB SETTINGS` prints one JSON object.
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { barycenter, unwrap } from 'debiased-sinkhorn'
import { encodeNpy } from '../dist/io/npy.js'
import * as INPUTS from './large-inputs.js'
import { secondsPerSweep, timed } from './timing.js'

/** On Linux, maxRSS starts from the parent's, which an earlier benchmark may have made large. */
function peakBytes() {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : ''
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS)
}

const JOBS = {
  /** `release` is the folder of another build. */
  async solve({ solver, inputs, size, options, release, out }) {
    const library = await import(release ? pathToFileURL(join(release, 'dist/index.js')) : 'debiased-sinkhorn')
    const measures = INPUTS[inputs](...size)
    globalThis.gc()
    const given = solver === 'sinkhornDivergence' ? measures : [measures]
    const { result, seconds } = timed(() => unwrap(library[solver](...given, options)))
    const { measure, value, iterations, gap = result.searchedGap ?? result.errorBound } = result
    const bytes = peakBytes()
    if (out && measure) writeFileSync(out, encodeNpy({ shape: [measure.masses.length], values: measure.masses }))
    const points = measure?.support.coordinates && {
      coordinates: [...measure.support.coordinates],
      masses: [...measure.masses],
    }
    return { seconds, bytes, iterations, gap, value, points }
  },
  sweeps({ count, side, axes, sweeps }) {
    const before = peakBytes()
    // √ε stays three cells wide. At a fixed ε a finer grid is cheaper than the law, by the detour through lattices.
    const seconds = secondsPerSweep(INPUTS.bumps(count, side, axes), { epsilon: (3 / side) ** 2 }, sweeps)
    return { seconds, bytes: peakBytes() - before }
  },
  repeats({ solves }) {
    const inputs = INPUTS.bumps(3, 24, 2)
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

console.log(JSON.stringify(await JOBS[process.argv[2]](JSON.parse(process.argv[3]))))
