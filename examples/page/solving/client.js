/** The page's end of a worker. */
export function connect(engines) {
  const unanswered = new Set()
  let newestId = 0
  let listener
  let resolveGpu

  function receive(report) {
    if (report.type === 'gpu') return resolveGpu(report)
    const isNewest = report.id === newestId
    if (report.type === 'answer' && isNewest) unanswered.delete(report.method)
    if (report.error?.kind === 'ExecutorFailed' && report.engine === 'webgpu') engines.leaveGpu(report.error.message)
    else listener({ ...report, isNewest })
  }

  let worker
  try {
    worker = new Worker('worker.js')
    worker.addEventListener('message', ({ data }) => receive(data))
    worker.addEventListener('error', ({ message }) => engines.showBroken(message ?? 'worker.js did not load'))
  } catch (error) {
    engines.showBroken(error.message)
  }

  return {
    get isBusy() {
      return unanswered.size > 0
    },
    /** `onReport` gets progress and answers, those to superseded jobs too: they keep the picture moving. */
    listen(onReport) {
      listener = onReport
    },
    /** One job a method: `{ measures, options, tolerances, warmKey }`. They supersede all earlier ones. */
    solve(jobs) {
      const stamp = { id: ++newestId, choice: engines.current }
      for (const { options } of jobs) unanswered.add(options.method)
      worker?.postMessage({ type: 'solve', jobs: jobs.map((job) => ({ ...job, ...stamp })) })
    },
    findGpu() {
      worker?.postMessage({ type: 'gpu' })
      return new Promise((resolve) => (resolveGpu = resolve))
    },
  }
}
