/**
 * Runs jobs one at a time. Each lane keeps only its newest job, and the lanes take turns. `run` gets a signal that
 * aborts once its job is superseded, but not within `graceMilliseconds`: or a drag would never show a result.
 */
export function newestWins(run, graceMilliseconds) {
  const waiting = new Map()
  let isRunning = false

  async function drain() {
    isRunning = true
    while (waiting.size > 0) {
      // Messages that arrived during the last job come in first.
      await new Promise((resume) => setTimeout(resume))
      const [[lane, job]] = waiting
      waiting.delete(lane)
      const start = performance.now()
      await run(job, {
        get aborted() {
          return waiting.has(lane) && performance.now() - start >= graceMilliseconds
        },
      })
    }
    isRunning = false
  }

  return (lane, job) => {
    waiting.set(lane, job)
    if (!isRunning) drain()
  }
}
