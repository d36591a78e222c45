// Every solve runs here, on either engine, so that the page's own thread only draws.
import { findGpu } from './gpu.js'
import { newestWins } from './queue.js'
import { solve } from './solve.js'

const GRACE_MILLISECONDS = 150
const PROGRESS_MILLISECONDS = 200

const enqueue = newestWins(async (job, signal) => {
  const about = { id: job.id, engine: job.engine, method: job.options.method }
  let reportedAt = performance.now()
  const onProgress = ({ iterations }) => {
    if (performance.now() - reportedAt < PROGRESS_MILLISECONDS) return
    reportedAt = performance.now()
    postMessage({ type: 'progress', ...about, iterations })
  }
  postMessage({ type: 'answer', ...about, ...(await solve(job, { signal, onProgress })) })
}, GRACE_MILLISECONDS)

addEventListener('message', async ({ data }) => {
  if (data.type === 'solve') for (const job of data.jobs) enqueue(job.options.method, job)
  else postMessage({ type: 'gpu', ...(await findGpu()) })
})
