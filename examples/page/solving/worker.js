// Every solve runs here, on either engine, so that the page's own thread only draws.
import { findGpu, releaseGpu } from './gpu.js'
import { newestWins } from './queue.js'
import { createReferee } from './referee.js'
import { solve, warmStarted } from './solve.js'

const GRACE_MILLISECONDS = 150
const PROGRESS_MILLISECONDS = 200

const enqueue = newestWins((task, signal) => task(signal), GRACE_MILLISECONDS)

const referee = createReferee(async (job, control) => {
  const { missing, isSoftware } = await findGpu()
  return missing || isSoftware ? {} : solve({ ...job, warmKey: undefined }, 'webgpu', control)
})

async function answer(job, signal) {
  if (job.choice === 'wasm') releaseGpu()
  const engine = job.choice === 'automatic' ? referee.engineFor(job) : job.choice
  const about = { id: job.id, engine, method: job.options.method }
  const start = performance.now()
  let reportedAt = start
  const onProgress = ({ iterations }) => {
    if (performance.now() - reportedAt < PROGRESS_MILLISECONDS) return
    reportedAt = performance.now()
    postMessage({ type: 'progress', ...about, iterations })
  }
  const outcome = await solve(job, engine, { signal, onProgress })
  postMessage({ type: 'answer', ...about, ...outcome })
  if (job.choice !== 'automatic' || outcome.error) return
  // Other jobs go on while the shaders compile, but the race has the worker to itself.
  referee.raceAfter(job, performance.now() - start).then((race) => race && enqueue(race, race))
}

addEventListener('message', async ({ data }) => {
  if (data.type === 'gpu') postMessage({ type: 'gpu', ...(await findGpu()) })
  else for (const job of data.jobs) enqueue(job.options.method, (signal) => answer(warmStarted(job), signal))
})
