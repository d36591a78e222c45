// All that a command on grids reads.
import { invalid } from '../../measures/errors.js'
import type { InputFlags, SolveFlags } from '../flags.js'
import type { Terminal } from '../terminal.js'
import { notesOnLabels, notesOnTotals, tell } from './account.js'
import { readCost, type Matrix } from './cost.js'
import { gridded, type Gridded } from './grids.js'
import { expanded, readFiles, type FileRead, type Layer, type Reading } from './layers.js'

export interface Inputs extends Gridded {
  readonly matrix?: Matrix
  /** Every file that was read, so that none is overwritten. */
  readonly files: readonly string[]
}

type Flags = InputFlags & Pick<SolveFlags, 'power' | 'executor'>

export function checkNoCloudFlags({ mass }: InputFlags): void {
  if (mass !== undefined) invalid('--mass names a column of a point cloud; add --points')
}

/** Reads some paths, and keeps what there is to say of them until all are in. */
export class Reader {
  private readonly files: string[] = []
  private readonly notes: string[] = []

  constructor(
    private readonly terminal: Terminal,
    private readonly flags: Flags,
  ) {}

  read<L extends Layer = never>(
    paths: readonly string[],
    how: (count: number) => Reading<L> = () => ({}),
    flags = this.flags,
  ) {
    const files = expanded(this.terminal, paths, this.notes)
    this.files.push(...files)
    return readFiles(this.terminal, files, flags, how(files.length))
  }

  /** `compared` are the layers whose totals should be alike. */
  async finish(reads: readonly FileRead[], compared = layersIn(reads), mayBeClouds = false): Promise<Inputs> {
    const { terminal, flags, files, notes } = this
    const [layers, { matrix, accounts }] = [layersIn(reads), await readCost(terminal, flags)]
    tell(terminal, [...reads, ...accounts], [...notes, ...notesOnTotals(compared, flags), ...notesOnLabels(layers)])
    terminal.status('preparing')
    return {
      ...gridded(layers, flags, matrix?.[0].length, mayBeClouds),
      matrix,
      files: [...files, ...(flags.cost === undefined ? [] : [flags.cost])],
    }
  }
}

export const layersIn = <L extends Layer>(reads: readonly FileRead<L>[]): L[] => reads.flatMap(({ layers }) => layers)
