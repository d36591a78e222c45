import { zipSync } from 'fflate'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { decodeNpy, encodeNpy } from '../../src/io/npy.js'
import { decodeNpz } from '../../src/io/npz.js'
import { close, refuses } from '../support/assertions.js'
import { floatNpy, npy } from '../support/file-makers.js'
import { range } from '../support/fixtures.js'

const hex = (text) => Buffer.from(text, 'hex')

test('every real dtype reads alike in either byte order', () => {
  const littleEndian = {
    ...Object.fromEntries(
      Object.entries({
        i1: Int8Array,
        u1: Uint8Array,
        i2: Int16Array,
        u2: Uint16Array,
        i4: Int32Array,
        u4: Uint32Array,
        f4: Float32Array,
        f8: Float64Array,
      }).map(([dtype, Type]) => [dtype, [Type.of(0, 1, 100)]]),
    ),
    i8: [BigInt64Array.of(0n, 1n, 100n)],
    u8: [BigUint64Array.of(0n, 1n, 100n)],
    f2: [Uint16Array.of(0, 0x3c00, 0x5640)],
    f12: [hex('000000000000000000000000' + '0000000000000080ff3f0000' + '00000000000000c805400000')],
    f16: [
      hex('00000000000000000000aaaaaaaaaaaa' + '0000000000000080ff3faaaaaaaaaaaa' + '00000000000000c80540aaaaaaaaaaaa'),
      hex('00000000000000000000000000000000' + '0000000000000000000000000000ff3f' + '00000000000000000000000000900540'),
    ],
  }
  for (const [dtype, layouts] of Object.entries(littleEndian)) {
    for (const data of layouts) {
      const [bytes, width] = [Buffer.from(data.buffer, data.byteOffset, data.byteLength), Number(dtype.slice(1))]
      const swapped = Buffer.concat(
        range(3).map((i) => Buffer.from(bytes.subarray(i * width, (i + 1) * width)).reverse()),
      )
      close(decodeNpy(npy(`<${dtype}`, [3], bytes)).values, [0, 1, 100], 0)
      close(decodeNpy(npy(`>${dtype}`, [3], swapped)).values, [0, 1, 100], 0)
    }
  }
  close(decodeNpy(npy('|b1', [2], Uint8Array.of(0, 1))).values, [0, 1], 0)
  close(decodeNpy(npy('<f2', [3], Uint16Array.of(1, 0xc000, 0x7c00))).values, [2 ** -24, -2, Infinity], 0)
  close(decodeNpy(npy('<f16', [1], hex('5555555555555555555555555555fdbf'))).values, [-1 / 3], 1e-16)
})

test('Fortran order and all three format versions', () => {
  const fortran = Float64Array.from(range(24), (at) => 12 * (at % 2) + 4 * ((at >> 1) % 3) + Math.floor(at / 6))
  for (const version of [1, 2, 3])
    assert.equal(decodeNpy(npy('<f8', [2, 3, 4], fortran, { fortran: true, version })), {
      shape: [2, 3, 4],
      values: Float64Array.from(range(24)),
    })
})

test('a written file has the header that NumPy writes', () => {
  const bytes = Buffer.from(encodeNpy({ shape: [2], values: Float64Array.of(1, 0.5) }))
  assert.is(
    bytes.toString('latin1', 0, 128),
    `\x93NUMPY\x01\x00v\x00${"{'descr': '<f8', 'fortran_order': False, 'shape': (2,), }".padEnd(117)}\n`,
  )
  assert.is(bytes.toString('hex', 128), '000000000000f03f000000000000e03f')
})

test('a damaged or foreign file names its fault, and a huge claim allocates nothing', () => {
  const good = floatNpy([2], [1, 2])
  const fails = (bytes, message, kind) => refuses(() => decodeNpy(bytes), message, kind)
  fails(Buffer.from('1,2,3,4,5,6,7'), /does not start like a .npy/)
  fails(good.with(6, 4), /format version 4/)
  fails(good.subarray(0, 20), /ends inside its header/)
  fails(good.with(13, 0), /header lacks/)
  fails(good.subarray(0, -3), /3 bytes short/)
  fails(Buffer.concat([good, good]), /save one array a file/)
  fails(npy('<c16', [1], new Float64Array(2)), /dtype is c16/)
  fails(npy("[('x', '<f8')]", [1], new Float64Array(1)), /dtype is record/)
  for (const shape of [[], [0, 3]]) fails(floatNpy(shape, []), /holds no array/)
  fails(floatNpy([1e5, 1e5], []), /100000×100000 has 10000000000 cells/, 'TooLarge')
  fails(floatNpy([1e4, 1e4], []), /cut short/)
})

test('an .npz gives its one array, or a stack in the order of saving', () => {
  const [first, second] = [floatNpy([2], [1, 2]), floatNpy([2], [3, 4])]
  for (const level of [0, 6]) assert.equal(decodeNpz(zipSync({ 'x.npy': first }, { level })).shape, [2])
  assert.equal(decodeNpz(zipSync({ 'b.npy': first, 'a.npy': second })), {
    shape: [2, 2],
    values: Float64Array.of(1, 2, 3, 4),
    arrays: ['b.npy', 'a.npy'],
  })
  refuses(() => decodeNpz(zipSync({ 'x.npy': first, 'y.npy': floatNpy([1], [1]) })), /x.npy: 2, y.npy: 1/)
  refuses(() => decodeNpz(zipSync({})), /no array/)
  refuses(() => decodeNpz(first), /cannot be read as .npz/)
  const claiming = (size, level) => {
    const zip = Buffer.from(zipSync({ 'x.npy': first }, { level }))
    zip.writeUInt32LE(size, zip.indexOf('PK\x01\x02') + 24)
    return () => decodeNpz(zip)
  }
  refuses(claiming(4e9, 0), /the limit is/, 'TooLarge')
  refuses(claiming(1e9, 6), /cannot be read as .npz/)
})

test.run()
