import fc from 'fast-check'
import { zipSync } from 'fflate'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { formatOf } from '../../src/io/formats.js'
import { attempt } from '../../src/measures/errors.js'
import { floatNpy, png } from '../support/file-makers.js'

const SAMPLES = {
  'a.npy': floatNpy([2, 3], [1, 2, 3, 4, 5, 6]),
  'a.npz': zipSync({ 'a.npy': floatNpy([2], [1, 2]) }),
  'a.png': png([
    [[1], [2]],
    [[3], [4]],
  ]),
  'a.csv': Buffer.from('Title\n"","V1","V2"\n"1",0.5,2e3\n"2",1,0.25\n'),
  'a.txt': Buffer.from('0,5;1.500\r\n1;2,25\r\n'),
}

const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('0123456789,;. \t\n"-e()')))
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.array(byte, { maxLength: 3 })), { minLength: 1, maxLength: 4 })

for (const [name, sample] of Object.entries(SAMPLES)) {
  test(`a damaged ${name} is read whole or refused, and never crashes the reader`, () => {
    const property = fc.property(edits, (changes) => {
      const bytes = changes.reduce(
        (all, [at, removed, added]) => all.toSpliced(at % all.length, removed, ...added),
        [...sample],
      )
      const { right, left } = attempt(() => formatOf(name, 'decode').decode(Uint8Array.from(bytes), {}))
      if (right) assert.ok(right.values.length > 0 && right.values.length === right.shape.reduce((x, y) => x * y))
      else assert.not.match(left.message, /undefined|\[object/)
    })
    fc.assert(property, { seed: 6, numRuns: 1500 })
  })
}

test.run()
