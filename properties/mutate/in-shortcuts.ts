import { inFile, type Mutant } from './mutant.js'

export const IN_SHORTCUTS: readonly Mutant[] = [
  ...inFile('executors/wasm/factors.ts', [
    ["a lattice's step is a third too wide", 'Math.floor(Math.PI / Math.sqrt', 'Math.floor(4.2 / Math.sqrt'],
    [
      "a lattice's window forgets how far mass may move",
      'own[1] + (other[1] - own[1]) / sharpness + reach',
      'own[1] + reach',
    ],
    [
      "a lattice's band starts too late",
      '(z - other[1] / sharpness - reach)',
      '(z - other[1] / sharpness - reach / 2)',
    ],
  ]),
  ...inFile('executors/wasm/lattice.ts', [
    ["a cloud's lattice is good to 1e-9 only", '(sum(counts) * 2 ** -53) / 4', '1e-9'],
    ["a bin of a cloud's lattice is wider than its window allows", 'window - needed + 1', 'window - needed + 9'],
  ]),
  ...inFile('executors/wasm/line-kernel.ts', [
    ['the midpoints of a line leave its points unsorted', 'xs[i - 1] <= x', 'true'],
  ]),
  ...inFile('executors/wasm/assembly/blocks.ts', [
    [
      'a block is skipped by its far side',
      'f64x2.pmax(f64x2.sub(v128.load(boxes), position),',
      'f64x2.pmax(f64x2.sub(v128.load(boxes, 16), position),',
    ],
  ]),
  ...inFile('executors/wasm/absorbed.ts', [
    ['an absorbed table serves sums that have fallen behind', '[0] >= -MARGIN', '[0] >= -700'],
  ]),
  ...inFile('engine/barycenter/coarse.ts', [
    [
      "the coarse grid's cycles prove the bound for a d that they then move",
      'logSquare: own.logSquare } }',
      'logSquare: squareOf(fine.K, times(d, d, 1e-3)).logSquare } }',
    ],
  ]),
  ...inFile('engine/transport/potentials.ts', [
    ['a potential is taken from the occupied cells alone', 'known?.size === sizeOf(geometry[side]) ?', 'known ?'],
  ]),
  ...inFile('engine/exact/quantiles.ts', [
    [
      "a column's price overlooks the rows on its left",
      'within(from, middle, first, best)',
      'within(from, middle, best, best)',
    ],
    ['quantiles of a cloud are taken unsorted', "support.kind === 'cloud'", 'false'],
  ]),
  ...inFile('engine/free-support/on-points.ts', [
    [
      'a pruned support keeps the bound of the whole one',
      'if (run.isDone(accuracyOf(pruned.certificate))) return pruned',
      'if (pruned) return { ...(yield* without(100)), certificate: found.certificate }',
    ],
  ]),
]
