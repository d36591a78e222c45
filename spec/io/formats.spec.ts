import { gzipSync } from 'node:zlib'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { readArray } from '../../src/io/arrays.js'
import { close } from '../support/assertions.js'
import { file } from '../support/command.js'
import { floatNpy, nifti, png, tiff, xlsx } from '../support/file-makers.js'
import { range } from '../support/fixtures.js'

const read = (bytes, options = {}, name = 'some.bin') => readArray(file(name, bytes), options)
const refusal = (...given) =>
  read(...given).then(
    () => 'it was read',
    ({ message }) => message,
  )

async function holds(bytes, shape, values, options = {}) {
  const found = await read(bytes, options)
  assert.equal(found.shape, shape)
  close(found.values, values, 1e-7)
  return found
}

test('a format is judged by its content, whatever the name, packed or not', async () => {
  const samples = {
    PNG: png([[[0], [255]]]),
    '.npy': floatNpy([1, 2], [0, 1]),
    text: Buffer.from('0.0,1.0'),
    '.xlsx': xlsx({ one: [[0, 1]] }),
  }
  for (const [format, bytes] of Object.entries(samples)) {
    for (const name of ['a.jpg', 'a.csv', 'a.npy', 'a']) {
      for (const stored of [bytes, gzipSync(bytes), Buffer.concat([bytes, Buffer.from('\r\n')])]) {
        const found = await read(stored, {}, name)
        assert.equal([found.format, [...found.values]], [format, [0, 1]])
      }
    }
  }
  assert.match(await refusal('GIF89a\0\0'), /it is a GIF; save it as PNG/)
  assert.match(await refusal(Buffer.of(1, 2, 0, 0, 0, 9)), /it is not text, nor any of PNG/)
  assert.match(await refusal(gzipSync('1,2').subarray(0, 14)), /cannot be read as gzip/)
})

test('a TIFF is a picture, an array of numbers, or a stack of either', async () => {
  const grey = { width: 2, data: Uint8Array.of(0, 51, 102, 255) }
  await holds(tiff([grey]), [2, 2], [0, 0.2, 0.4, 1])
  await holds(tiff([{ ...grey, tags: { 262: 0 } }]), [2, 2], [1, 0.8, 0.6, 0])
  await holds(tiff([{ ...grey, tags: { 274: 6 } }]), [2, 2], [0.4, 0, 1, 0.2])
  await holds(tiff([{ width: 2, samples: 3, data: Uint8Array.of(255, 0, 0, 0, 0, 255) }]), [1, 2], [0.299, 0.114])
  await holds(tiff([{ width: 2, data: Float32Array.of(1e3, 0.25) }]), [1, 2], [1e3, 0.25])
  const page = (...levels) => ({ width: 2, data: Uint16Array.from(levels) })
  const thumbnail = { width: 1, data: Uint16Array.of(9), tags: { 254: 1 } }
  await holds(tiff([page(1, 2), thumbnail, page(3, 40_000)]), [2, 1, 2], [1, 2, 3, 40_000])
  await holds(tiff([page(1, 2), page(3, 4)]), [2, 1, 2], [65_534, 65_533, 65_532, 65_531], { invert: true })
  assert.match(await refusal(tiff([page(1, 2), page(1, 2, 3, 4)])), /pages differ in size \(1×2, 2×2\)/)
  assert.match(await refusal(tiff([grey, grey]).subarray(0, -40)), /cannot be read as TIFF/)
  const looped = tiff([grey])
  looped.writeUInt32LE(looped.readUInt32LE(4), looped.length - 4)
  assert.match(await refusal(looped), /its pages have no end/)
})

test('a NIfTI volume has the axes of its indices, its scale, its voxel sizes and its origin', async () => {
  const stored = range(12)
  const byIndices = range(12).map((cell) => (cell >= 6) + 2 * (Math.floor(cell / 2) % 3) + 6 * (cell % 2))
  const positionsOf = ({ axes }) => axes.map((axis) => axis && [...axis.positions])
  const plain = await holds(
    nifti([2, 3, 2], stored, { steps: [0.5, 2, 3], slope: 2 }),
    [2, 3, 2],
    byIndices.map((x) => 2 * x),
  )
  assert.equal(positionsOf(plain), [
    [0, 0.5],
    [0, 2, 4],
    [0, 3],
  ])
  const affine = [
    [-2, 0, 0, 90],
    [0, 2, 0, -10],
    [0, 0, 1.5, 0],
  ]
  assert.equal(positionsOf(await read(gzipSync(nifti([2, 3, 2], stored, { affine })))), [
    [90, 88],
    [-10, -8, -6],
    [0, 1.5],
  ])
  assert.is((await holds(nifti([2, 1, 1, 3], range(6)), [3, 2, 1, 1], range(6))).lists, 'rows')
  assert.match(await refusal(nifti([2, 3, 3], stored)), /12 bytes short/)
})

test('a workbook gives its only sheet, or the one that is named', async () => {
  const counts = [['Survey'], [], [null, 'x', 'n'], [null, 10, 1], [null, 20, 2.5]]
  assert.equal([...(await holds(xlsx({ empty: [], counts }), [2, 1], [1, 2.5])).axes[0].positions], [10, 20])
  const two = xlsx({ First: [[7]], counts })
  assert.match(await refusal(two), /sheets "First", "counts"; choose one, as in --sheet 1/)
  for (const sheet of ['first', '1']) await holds(two, [1, 1], [7], { sheet })
  assert.match(await refusal(two, { sheet: 'third' }), /no sheet "third"/)
  assert.match(await refusal(xlsx({ gap: [['n'], [1], [null], [2]] })), /line 3 is empty/)
})

test.run()
