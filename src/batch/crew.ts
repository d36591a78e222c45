import { once } from 'node:events'
import { Worker } from 'node:worker_threads'

const POLL_MILLISECONDS = 50

/** A worker that ends for any reason emits an error, so that nobody waits for it. */
function start(script: URL, workerData: unknown): Worker {
  const worker = new Worker(script, { workerData, execArgv: [] })
  return worker.on('error', () => {}).on('exit', () => worker.emit('error', new Error('the worker has ended')))
}

/**
 * Hands each job to the next free worker, until all are done or `isStopped`. A worker that fails leaves its job undone,
 * and an exception from `onDone` ends them all.
 */
export async function shareOut<Job, Result>(
  { script, workerData, threads }: { script: URL; workerData: unknown; threads: number },
  jobs: readonly Job[],
  onDone: (result: Result, index: number) => void,
  isStopped: () => boolean,
): Promise<void> {
  const ending = new AbortController()
  const poll = setInterval(() => isStopped() && ending.abort(), POLL_MILLISECONDS)
  const queue = jobs.entries()
  async function work(): Promise<void> {
    let worker: Worker | undefined
    try {
      for (const [index, job] of queue) {
        let result: Result
        try {
          worker ??= start(script, workerData)
          worker.postMessage(job)
          ;[result] = (await once(worker, 'message', { signal: ending.signal })) as [Result]
        } catch {
          return
        }
        onDone(result, index)
        if (isStopped()) return
      }
    } finally {
      await worker?.terminate()
    }
  }
  try {
    await Promise.all(Array.from({ length: threads }, work))
  } finally {
    clearInterval(poll)
    ending.abort()
  }
}
