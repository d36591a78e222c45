import type { Machine } from './machine.js'

/** A product with K that one thread can do alone, by `smallGrids` in assembly/small-grid.ts. */
export interface SmallGridJob {
  readonly recipe: number
  readonly out: number
  readonly x: number
  readonly work: number
  readonly scratch: number
  /** Makes it a signed product: two addresses, then the power of each. */
  readonly signed?: readonly [inner: number, outer: number, innerPower: number, outerPower: number]
  /** Gets the least plain sum, to judge whether the result stands. From a signed product: 1 if it does, else 0. */
  finish(least: number): void
}

const JOB_FLOATS = 6
const UNSIGNED = [0, 0, 0, 0] as const

export function runSmallGrids(machine: Machine, jobs: readonly SmallGridJob[]): void {
  if (jobs.length === 0) return
  const list = machine.buffers[0].reserve(JOB_FLOATS * jobs.length)
  const { floats, words } = machine.heap
  let [work, scratch] = [0, 0]
  jobs.forEach((job, i) => {
    const start = list / 8 + JOB_FLOATS * i
    const signed = job.signed ?? UNSIGNED
    words[2 * start] = job.recipe
    words[2 * start + 1] = job.out
    words[2 * start + 2] = job.x
    words[2 * start + 3] = signed[0]
    words[2 * start + 4] = signed[1]
    floats[start + 3] = signed[2]
    floats[start + 4] = signed[3]
    work += job.work
    scratch = Math.max(scratch, job.scratch)
  })
  machine.run('smallGrids', { items: jobs.length, workPerItem: work / jobs.length, scratch }, list)
  // Read first: a job that has to run again overwrites the list.
  const leasts = jobs.map((_, i) => machine.heap.floats[list / 8 + JOB_FLOATS * i + 5])
  jobs.forEach((job, i) => job.finish(leasts[i]))
}
