/** A solve that WebAssembly ends sooner than this gains nothing that a person could see. */
const QUICK_MILLISECONDS = 100
/** The GPU's answer is the coarser one, so it must be this many times as fast. */
const MARGIN = 2

/** Jobs of one kind take about as long as each other. */
const kindOf = ({ measures, options: { method, epsilon, warmStart } }) =>
  [method, Math.round(Math.log2(measures[0].masses.length)), Math.round(Math.log10(epsilon)), !warmStart].join()

/**
 * The automatic choice of engine. No adapter's name tells how fast it is: in Firefox each read-back takes 100 ms.
 * So each kind of job runs on WebAssembly until the GPU has been timed on one, and has won.
 */
export function createReferee(solveOnGpu, now = () => performance.now()) {
  const engines = new Map()
  return {
    engineFor: (job) => engines.get(kindOf(job)) ?? 'wasm',

    /** For a job that WebAssembly has solved. Gives the race, if one is due, once the GPU has compiled its shaders. */
    async raceAfter(job, milliseconds) {
      if (milliseconds < QUICK_MILLISECONDS || engines.has(kindOf(job))) return undefined
      engines.set(kindOf(job), 'wasm')
      if (!(await solveOnGpu(job, { maxIterations: 2 })).result) return undefined
      return async () => {
        const deadline = now() + milliseconds / MARGIN
        const signal = {
          get aborted() {
            return now() > deadline
          },
        }
        const { error } = await solveOnGpu(job, { signal })
        if (!error && !signal.aborted) engines.set(kindOf(job), 'webgpu')
      }
    },
  }
}
