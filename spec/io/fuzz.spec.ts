import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { zipSync } from 'fflate'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { asNumbers } from '../../src/io/arrays.js'
import { decode } from '../../src/io/formats.js'
import { refusalOf } from '../../src/measures/errors.js'
import { floatNpy, nifti, png, tiff, xlsx } from '../support/file-makers.js'

const SAMPLES = {
  'a.npy': floatNpy([2, 3], [1, 2, 3, 4, 5, 6]),
  'a.npz': zipSync({ 'a.npy': floatNpy([2], [1, 2]) }),
  'a.png': png([
    [[1], [2]],
    [[3], [4]],
  ]),
  'a.csv': Buffer.from('Title\n"","V1","V2"\n"1",0.5,2e3\n"2",1,0.25\n'),
  'a.txt': Buffer.from('0,5;1.500\r\n1;2,25\r\n'),
  'histogram.csv': Buffer.from(',x,n,note\n0,10,1,ok\n1,20,5%,ok\n,,,\n2,35,4,ok\nTotal,,5,\n'),
  'cross table.csv': Buffer.from('r,10,20,All\n1,1,0,1\n2,0,3,3\nAll,1,3,4\n'),
  'list.csv': Buffer.from('# n\n0\n1,200\n\n<5\n7\n'),
  'a.tif': tiff([0, 1].map(() => ({ width: 2, data: Uint8Array.of(1, 2, 3, 4) }))),
  'a.nii': nifti([2, 1, 2], [1, 2, 3, 4]),
  'a.nii.gz': gzipSync(nifti([2, 1, 2], [1, 2, 3, 4])),
  'a.xlsx': xlsx({
    one: [
      ['x', 'n'],
      [1, 2],
      [2, 3],
    ],
  }),
}

const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('0123456789,;. \t\n"-e()')))
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.array(byte, { maxLength: 3 })), { minLength: 1, maxLength: 4 })

const options = fc.oneof(
  fc.constant({}),
  fc.record(
    {
      ...Object.fromEntries(
        [
          'header',
          'index',
          'positions',
          'totals',
          'stack',
          'points',
          'byColumn',
          'missingAsZero',
          'skipEmpty',
          'isCost',
        ].map((flag) => [flag, fc.option(fc.boolean(), { nil: undefined, freq: 2 })]),
      ),
      comma: fc.constantFrom('separator', 'decimal', 'thousands'),
      columns: fc.subarray(['1', '2', 'n', 'x'], { minLength: 1 }),
      mass: fc.constantFrom('2', 'n'),
    },
    { requiredKeys: [] },
  ),
)

for (const [name, sample] of Object.entries(SAMPLES)) {
  test(`a damaged ${name} is read whole or refused, and never crashes the reader`, async () => {
    const property = fc.asyncProperty(edits, fc.boolean(), options, async (changes, keepsLength, flags) => {
      const bytes = changes.reduce(
        (all, [at, removed, added]) => all.toSpliced(at % all.length, keepsLength ? added.length : removed, ...added),
        [...sample],
      )
      const read = await decode(Uint8Array.from(bytes), flags).then((found) => asNumbers(found, flags), refusalOf)
      if ('message' in read)
        return assert.not.match(read.message.replace(/cannot be read as .*/, ''), /undefined|\[object/)
      const { shape, values, axes = [] } = read
      assert.ok(values.length > 0 && values.length === shape.reduce((x, y) => x * y))
      axes.forEach((axis, a) =>
        assert.ok(!axis || (axis.positions.length === shape[a] && axis.positions.every(Number.isFinite))),
      )
      if (read.kind === 'table') assert.not(values.some(Number.isNaN))
    })
    await fc.assert(property, { seed: Number(process.env.SEED ?? 6), numRuns: Number(process.env.RUNS ?? 1500) })
  })
}

test.run()
