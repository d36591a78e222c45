import type { Worker } from 'node:worker_threads'

/** How often to check for a cancellation. Less responds sooner, and wakes the main thread more often. */
const POLL_MILLISECONDS = 50

// In a variable, so that bundlers leave it alone. Where it cannot be loaded, no worker starts.
const NODE_THREADS = 'node:worker_threads'

export interface WorkerPool {
  /** A CommonJS script that answers each message with one. */
  readonly source: string
  readonly workerData: unknown
  readonly threads: number
}

/** One worker. `ask` gives nothing once it has ended, for whatever reason, or if it never started. */
function hire<Result>({ source, workerData }: WorkerPool, Thread: typeof Worker) {
  let worker: Worker | undefined
  let hasEnded = false
  let answer: (reply?: [Result]) => void = () => {}
  function end(): void {
    hasEnded = true
    answer()
  }
  return {
    ask: (job: unknown) =>
      new Promise<[Result] | undefined>((resolve) => {
        answer = resolve
        if (hasEnded) return end()
        worker ??= new Thread(source, { eval: true, workerData, execArgv: [] })
          .on('message', (result: Result) => answer([result]))
          .on('error', end)
          .on('exit', end)
        worker.postMessage(job)
      }).catch(end),
    async dismiss(): Promise<void> {
      end()
      await worker?.terminate()
    },
    hasEnded: () => hasEnded,
  }
}

/**
 * Hands each job to the next free worker, until all are done or `isStopped`. A round's jobs are asked for only once
 * the round before it is over. A worker that fails leaves its job undone, and an exception from `onDone` ends them all.
 */
export async function shareOut<Job, Result>(
  pool: WorkerPool,
  rounds: readonly Iterator<Job>[],
  onDone: (result: Result, job: Job) => void,
  isStopped: () => boolean,
): Promise<void> {
  const threads = await (
    import(/* @vite-ignore */ /* webpackIgnore: true */ NODE_THREADS) as Promise<{ Worker?: typeof Worker }>
  ).catch(() => undefined)
  const Thread = threads?.Worker
  if (!Thread) return
  const workers = Array.from({ length: pool.threads }, () => hire<Result>(pool, Thread))
  const dismissAll = () => Promise.all(workers.map((worker) => worker.dismiss()))
  const poll = setInterval(() => isStopped() && dismissAll(), POLL_MILLISECONDS)
  async function work({ ask, hasEnded }: (typeof workers)[number], jobs: Iterator<Job>): Promise<void> {
    while (!hasEnded() && !isStopped()) {
      const next = jobs.next()
      if (next.done) return
      const reply = await ask(next.value)
      if (reply) onDone(reply[0], next.value)
    }
  }
  try {
    for (const jobs of rounds) await Promise.all(workers.map((worker) => work(worker, jobs)))
  } finally {
    clearInterval(poll)
    await dismissAll()
  }
}
