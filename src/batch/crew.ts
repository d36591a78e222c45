import { once } from 'node:events'
import { Worker } from 'node:worker_threads'

const POLL_MILLISECONDS = 50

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
          worker ??= new Worker(script, { workerData, execArgv: [] })
          worker.postMessage(job)
          ;[result] = (await once(worker, 'message', { signal: ending.signal })) as [Result]
        } catch {
          return
        }
        onDone(result, index)
        if (isStopped()) return
      }
    } finally {
      await worker?.on('error', () => {}).terminate()
    }
  }
  try {
    await Promise.all(Array.from({ length: threads }, work))
  } finally {
    clearInterval(poll)
    ending.abort()
  }
}
