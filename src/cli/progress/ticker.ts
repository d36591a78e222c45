// The clock's thread. It redraws the status line on a terminal, and writes it out now and then to a log.
import { writeSync } from 'node:fs'
import { parentPort, workerData } from 'node:worker_threads'
import { elapsedSince, LATEST, locked, type ClockData } from './clock.js'

const { shared, isTTY, startedAt } = workerData as ClockData
const [FIRST_LOG_SECONDS, LONGEST_SILENCE_SECONDS] = [3, 30]

let latest = { line: '', number: 0 }
let nextLog = FIRST_LOG_SECONDS

function tick(): void {
  const seconds = (Date.now() - startedAt) / 1000
  if (latest.line === '' || latest.number !== Atomics.load(shared, LATEST) || (!isTTY && seconds < nextLog)) return
  nextLog = seconds + Math.min(seconds, LONGEST_SILENCE_SECONDS)
  const line = latest.line + elapsedSince(startedAt)
  writeSync(2, isTTY ? `\r\x1b[K${line}` : `${line.replace(/ [█░]+/, ':')}\n`)
}

parentPort?.on('message', (message: typeof latest) => (latest = message))
setInterval(() => locked(shared, tick), 250)
