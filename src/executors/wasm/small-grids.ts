import type { Machine } from './machine.js'

/** A product with K that one thread can do alone, by `smallGrids` in assembly/small-grid.ts. */
export interface SmallGridJob {
  readonly recipe: number
  readonly out: number
  readonly x: number
  readonly work: number
  readonly scratch: number
  /** Gets the least plain sum, to judge whether the result stands. */
  finish(least: number): void
}

const JOB_FLOATS = 3

export function runSmallGrids(machine: Machine, jobs: readonly SmallGridJob[]): void {
  if (jobs.length === 0) return
  const list = machine.buffers[0].reserve(JOB_FLOATS * jobs.length)
  let [work, scratch] = [0, 0]
  jobs.forEach((job, i) => {
    machine.heap.words.set([job.recipe, job.out, job.x], list / 4 + 2 * JOB_FLOATS * i)
    work += job.work
    scratch = Math.max(scratch, job.scratch)
  })
  machine.run('smallGrids', { items: jobs.length, workPerItem: work / jobs.length, scratch }, list)
  // Read first: a job that has to run again overwrites the list.
  const leasts = jobs.map((_, i) => machine.heap.floats[list / 8 + JOB_FLOATS * i + 2])
  jobs.forEach((job, i) => job.finish(leasts[i]))
}
