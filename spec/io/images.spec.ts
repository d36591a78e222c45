import jpeg from 'jpeg-js'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { brightnessOf } from '../../src/io/brightness.js'
import * as jpegFiles from '../../src/io/jpeg.js'
import * as pngFiles from '../../src/io/png.js'
import { close, refuses } from '../support/assertions.js'
import { png } from '../support/file-makers.js'
import { range } from '../support/fixtures.js'

const { encodePng } = pngFiles
const [decodePng, decodeJpeg] = [pngFiles.decodePng, jpegFiles.decodeJpeg].map(
  (decode) => (bytes, options) => brightnessOf(decode(bytes).pixels, options),
)

const PICTURE = range(9).map((y) => range(11).map((x) => (x * x + 3 * y) % 4))
const painted = (pixel) => PICTURE.map((row) => row.map(pixel))

test('every depth and colour type, interlaced or not, gives the same brightness', () => {
  const kinds = [
    ...[2, 4, 8, 16].map((depth) => ({ depth, colour: 0, pixel: (level, full) => [(level * full) / 3] })),
    ...[8, 16].flatMap((depth) => [
      { depth, colour: 2, pixel: (level, full) => Array(3).fill((level * full) / 3) },
      { depth, colour: 4, pixel: (level, full) => [full, (level * full) / 3] },
      { depth, colour: 6, pixel: (level, full) => [...Array(3).fill((level * full) / 3), full] },
    ]),
    ...[2, 4, 8].map((depth) => ({
      depth,
      colour: 3,
      pixel: (level) => [3 - level],
      chunks: { PLTE: [255, 170, 85, 0].flatMap((grey) => [grey, grey, grey]) },
    })),
    { depth: 8, colour: 3, pixel: (level) => [level], chunks: { PLTE: Array(12).fill(255), tRNS: [0, 85, 170] } },
  ]
  for (const { pixel, ...kind } of kinds) {
    for (const interlaced of [false, true]) {
      const { shape, values } = decodePng(
        png(
          painted((level) => pixel(level, 2 ** kind.depth - 1)),
          { ...kind, interlaced },
        ),
        {},
      )
      assert.equal(shape, [9, 11])
      close(
        values,
        PICTURE.flat().map((level) => level / 3),
      )
    }
  }
  close(
    decodePng(
      png(
        painted((level) => [level & 1]),
        { depth: 1, interlaced: true },
      ),
      {},
    ).values,
    PICTURE.flat().map((level) => level & 1),
  )
})

test('16 bits keep their precision, and colours count by luma', () => {
  close(decodePng(png([[[1], [65_534]]], { depth: 16 }), {}).values, [1 / 65_535, 65_534 / 65_535])
  close(
    decodePng(
      png(
        [
          [
            [255, 0, 0],
            [0, 255, 0],
            [0, 0, 255],
          ],
        ],
        { colour: 2 },
      ),
      {},
    ).values,
    [0.299, 0.587, 0.114],
  )
})

test('dark drawings get a hint, and inverting leaves transparent pixels empty', () => {
  assert.match(decodePng(png([[[255], [255], [0]]]), {}).notes[0], /mostly white.*--invert/)
  const onGlass = png(
    [
      [
        [0, 255],
        [0, 0],
      ],
    ],
    { colour: 4 },
  )
  assert.match(decodePng(onGlass, {}).notes[0], /all black or transparent/)
  assert.equal(decodePng(onGlass, { invert: true }), {
    shape: [1, 2],
    values: Float64Array.of(1, 0),
    reading: ['dark is mass'],
    notes: [],
  })
})

test('a written PNG is 16-bit grey with its peak white', () => {
  const bytes = encodePng({ shape: [2, 2], values: Float64Array.of(0, 0.1, 0.3, 0.5) })
  assert.equal([bytes[24], bytes[25]], [16, 0])
  close(decodePng(bytes, {}).values, [0, 0.2, 0.6, 1])
})

test('a damaged PNG, and one that claims a huge size, are refused', () => {
  refuses(() => decodePng(Buffer.alloc(50), {}), /does not start like a PNG/)
  refuses(() => decodePng(png(painted((level) => [level])).subarray(0, 60), {}), /cannot be read as PNG/)
  refuses(() => decodePng(png([[[0]]], { size: [1e5, 2e5] }), {}), /200000×100000 pixels; the limit/, 'TooLarge')
})

test('a JPEG is read as a viewer shows it, in each Exif orientation', () => {
  // Stored 16 high and 24 wide, with the top left block white.
  const data = Buffer.from(range(16 * 24).flatMap((i) => [...Array(3).fill(i % 24 < 8 && i < 8 * 24 ? 255 : 0), 255]))
  const plain = jpeg.encode({ width: 24, height: 16, data }, 100).data
  const corners = { 1: [0, 0], 2: [0, 1], 3: [1, 1], 4: [1, 0], 5: [0, 0], 6: [0, 1], 7: [1, 1], 8: [1, 0] }
  for (const [orientation, [bottom, right]] of Object.entries(corners)) {
    const tiff =
      +orientation % 2
        ? `4d4d002a00000008 0001 0112000300000001000${orientation}0000`
        : `49492a0008000000 0100 12010300010000000${orientation}000000`
    const exif = Buffer.from(`ffe10022457869660000${tiff}00000000`.replaceAll(' ', ''), 'hex')
    const { shape, values } = decodeJpeg(Buffer.concat([plain.subarray(0, 2), exif, plain.subarray(2)]), {})
    assert.equal(shape, +orientation > 4 ? [24, 16] : [16, 24])
    const isWhite = (cell) =>
      [Math.floor(cell / shape[1]), cell % shape[1]].every((at, a) =>
        [bottom, right][a] ? at >= shape[a] - 8 : at < 8,
      )
    close(
      values,
      range(16 * 24).map((cell) => +isWhite(cell)),
      0.02,
    )
  }
  assert.equal(decodeJpeg(plain, {}).shape, [16, 24])
  refuses(() => decodeJpeg(plain.subarray(0, 300), {}), /cannot be read as JPEG/)
  const huge = Buffer.from(plain)
  huge.fill(0xff, huge.indexOf('ffc0', 'hex') + 5, huge.indexOf('ffc0', 'hex') + 9)
  refuses(() => decodeJpeg(huge, {}), /limit exceeded/)
})

test('a PNG is turned as its Exif data say, and may have bytes after its end', () => {
  const eXIf = Buffer.from('4d4d002a00000008000101120003000000010006000000000000', 'hex')
  const stored = [
    [[0], [51], [102]],
    [[153], [204], [255]],
  ]
  const { shape, values } = decodePng(Buffer.concat([png(stored, { chunks: { eXIf } }), Buffer.from('\r\n')]), {})
  assert.equal(shape, [3, 2])
  close(values, [0.6, 0, 0.8, 0.2, 1, 0.4])
})

test('a JPEG that Adobe marks as RGB is not taken for YCbCr', () => {
  // Flat grey is stored as the three numbers (200, 128, 128).
  const plain = jpeg.encode({ width: 8, height: 8, data: Buffer.alloc(256, 200) }, 100).data
  const marked = (transform) =>
    Buffer.concat([
      plain.subarray(0, 2),
      Buffer.from(`ffee000e41646f626500640000000${'00' + transform}`, 'hex'),
      plain.subarray(2),
    ])
  close(decodeJpeg(marked(0), {}).values[0], (0.299 * 200 + 0.701 * 128) / 255, 0.01)
  close(decodeJpeg(marked(1), {}).values[0], 200 / 255, 0.01)
})

test.run()
