// Reading a file or solving a linear program blocks the main thread, so another one keeps the time.
import { Worker } from 'node:worker_threads'

export interface Clock {
  /** As it follows the status line. */
  elapsed(): string
  /** From now on the clock repeats this line, or nothing if it is empty. `draw` runs while the clock does not write. */
  show(line: string, draw: () => void): void
}

/** Between the two threads: a lock, and the number of the latest line. */
export const [LOCK, LATEST] = [0, 1]

export interface ClockData {
  readonly shared: Int32Array
  readonly isTTY: boolean
  readonly startedAt: number
}

export function inWords(seconds: number): string {
  if (seconds < 100) return `${Math.round(seconds)} s`
  return seconds < 6000 ? `${Math.round(seconds / 60)} minutes` : `${Math.round(seconds / 3600)} hours`
}

export const elapsedSince = (startedAt: number, seconds = (Date.now() - startedAt) / 1000): string =>
  seconds < 1
    ? ''
    : ` (${seconds < 60 ? `${Math.floor(seconds)} s` : `${Math.floor(seconds / 60)} min ${Math.floor(seconds % 60)} s`})`

export function locked(shared: Int32Array, work: () => void): void {
  // A thread that died holding the lock must not hang the other.
  for (let tries = 0; tries < 20 && Atomics.compareExchange(shared, LOCK, 0, 1) !== 0; tries++)
    Atomics.wait(shared, LOCK, 1, 5)
  try {
    work()
  } finally {
    Atomics.store(shared, LOCK, 0)
    Atomics.notify(shared, LOCK)
  }
}

export function startClock(isTTY: boolean): Clock {
  const workerData: ClockData = { shared: new Int32Array(new SharedArrayBuffer(8)), isTTY, startedAt: Date.now() }
  let ticker: Worker | undefined
  return {
    elapsed: () => elapsedSince(workerData.startedAt),
    show(line, draw) {
      if (!ticker) {
        // Where no thread can start, the line only stands still.
        ticker = new Worker(new URL('ticker.js', import.meta.url), { workerData, execArgv: [] }).on(
          'error',
          () => undefined,
        )
        ticker.unref()
      }
      locked(workerData.shared, () => {
        ticker?.postMessage({ line, number: Atomics.add(workerData.shared, LATEST, 1) + 1 })
        draw()
      })
    },
  }
}
