// The measures of `divergence`, on grids or as clouds, in one list or two.
import type { Measure } from '../../measures/measure.js'
import type { Positioned } from '../../measures/positions.js'
import type { InputFlags, SolveFlags } from '../flags.js'
import type { Terminal } from '../terminal.js'
import { readClouds } from './clouds.js'
import { checkNoCloudFlags, Reader, type Inputs } from './inputs.js'
import { expanded } from './layers.js'

export interface Lists extends Pick<Inputs, 'matrix' | 'files'> {
  /** Those of the first list, and then those of the second. */
  readonly measures: readonly Measure<Positioned>[]
  readonly titles: readonly string[]
  /** How many the first list has. */
  readonly rows: number
}

type Flags = InputFlags & SolveFlags

async function readAll(terminal: Terminal, paths: readonly string[], flags: Flags) {
  if (flags.points) return readClouds(terminal, paths, flags)
  checkNoCloudFlags(flags)
  const reader = new Reader(terminal, flags)
  const reads = await reader.read(paths)
  const titles = reads.map(({ layers }) => layers.map(({ name }) => name))
  return { ...(await reader.finish(reads, undefined, true)), titles }
}

/** Both lists are read together, so that they share a grid and a default ε. */
export async function readLists(
  terminal: Terminal,
  paths: readonly string[],
  against: readonly string[],
  flags: Flags,
): Promise<Lists> {
  const { titles, ...inputs } = await readAll(terminal, [...paths, ...against], flags)
  const ofRows = against.length > 0 ? titles.slice(0, expanded(terminal, paths, []).length) : titles
  return { ...inputs, titles: titles.flat(), rows: ofRows.flat().length }
}
