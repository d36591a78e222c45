import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { barycenter } from 'debiased-sinkhorn'

export const median = (values) => values.toSorted((x, y) => x - y)[values.length >> 1]

export function timed(work) {
  const start = performance.now()
  const result = work()
  return { result, seconds: (performance.now() - start) / 1000 }
}

/** The median seconds of each contender. They take turns, so that a busy spell of the machine hits them all. */
export function inTurns(rounds, contenders) {
  const times = contenders.map(() => [])
  for (let round = 0; round < rounds; round++) contenders.forEach((contender, i) => times[i].push(contender()))
  return times.map(median)
}

/** The median seconds of one sweep of Algorithm 1, over the second half of a run. */
export function secondsPerSweep(inputs, options, sweeps) {
  const stamps = []
  const onProgress = () => stamps.push(performance.now() / 1000)
  barycenter(inputs, { ...options, algorithm: 'paper', tolerance: 1e-300, maxIterations: sweeps, onProgress })
  return median(
    stamps
      .slice(1)
      .map((stamp, i) => stamp - stamps[i])
      .slice((sweeps - 1) >> 1),
  )
}

/** Runs a job of isolated.js in a process of its own, so that its peak memory is its own too. */
export const isolated = (job, settings) =>
  JSON.parse(
    execFileSync(process.execPath, [
      '--expose-gc',
      fileURLToPath(new URL('isolated.js', import.meta.url)),
      job,
      JSON.stringify(settings),
    ]),
  )

export const duration = (seconds) =>
  seconds < 1 ? `${Number((1000 * seconds).toPrecision(3))} ms` : `${Number(seconds.toPrecision(3))} s`

export function reportRatio(peer, seconds, ours, target, detail) {
  const ratio = seconds / ours
  console.log(
    `  ${peer.padEnd(10)}${duration(seconds).padStart(9)}  ${ratio.toFixed(1)}× ours (target ${target}×: ${ratio >= target ? 'met' : 'MISSED'})  ${detail}`,
  )
}

export const reportOurs = (seconds, detail) =>
  console.log(`  ${'ours'.padEnd(10)}${duration(seconds).padStart(9)}  ${detail}`)
