import { mkdirSync, readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { readArray } from '../../src/io/arrays.js'
import { close } from '../support/assertions.js'
import { command, file, jsonOf } from '../support/command.js'
import { floatNpy } from '../support/file-makers.js'

// Copies of one shape, a third of the axis apart.
const BUMPS = [
  [1, 3, 0, 0],
  [0, 1, 3, 0],
  [0, 0, 1, 3],
]
const NINTHS = [0, 1, 4, 1, 0, 1, 4, 1, 0].map((squared) => squared / 9)
mkdirSync(file('bumps'))
const files = BUMPS.map((values, k) => file(`bumps/${'abc'[k]}.npy`, floatNpy([4], values)))
const stack = file('bump-stack.npy', floatNpy([3, 4], BUMPS.flat()))
const short = (names) => names.map((name) => basename(name))

test('many files give a table with their names, on standard output or in a file', async () => {
  const { code, out, err } = await command(['divergence', ...files])
  const [header, ...lines] = out
    .trim()
    .split('\n')
    .map((line) => line.split(','))
  assert.equal([code, header, lines.map(([label]) => label)], [0, ['', ...files], files])
  close(
    lines.flatMap((line) => line.slice(1).map(Number)),
    NINTHS,
    1e-8,
  )
  assert.match(err, /Sinkhorn divergence of 3×3 pairs, each proved within .*epsilon 0.002/)
  for (const name of ['matrix.csv', 'matrix.tsv', 'matrix.txt', 'matrix.npy']) {
    assert.match((await command(['divergence', file('bumps'), '--out', file(name)])).out, /wrote .*matrix/)
    const { shape, values, labels = files } = await readArray(file(name), {})
    assert.equal([shape, labels], [[3, 3], files])
    close(values, NINTHS, 1e-8)
  }
  assert.is(readFileSync(file('matrix.csv'), 'utf8'), out)
})

test('a stack does too, by every method that has a closed form here', async () => {
  for (const more of [[], ['--executor', 'reference'], ['--method', 'exact'], ['--threads', '1']]) {
    const { rows, columns, values, errorBound } = await jsonOf(['divergence', stack, '--stack', ...more])
    assert.equal([short(rows), columns], [[0, 1, 2].map((k) => `bump-stack.npy[${k}]`), rows])
    close(values.flat(), NINTHS, errorBound + 1e-15)
  }
  assert.not.match((await command(['divergence', stack, '--stack', '--method', 'sharp'])).err, /proved/)
})

test('--against gives the columns, and it or --out makes a matrix even of two', async () => {
  const { rows, columns, values } = await jsonOf(['divergence', file('bumps'), '--against', files[2], files[0]])
  assert.equal(
    [short(rows), short(columns)],
    [
      ['a.npy', 'b.npy', 'c.npy'],
      ['c.npy', 'a.npy'],
    ],
  )
  close(values.flat(), [4 / 9, 0, 1 / 9, 1 / 9, 0, 4 / 9], 1e-8)
  close((await jsonOf(['divergence', files[0], '--against', files[1]])).values[0], [1 / 9], 1e-8)
  assert.is((await jsonOf(['divergence', files[0], files[1], '--out', file('two.npy')])).values.length, 2)
})

test('clouds may be many, of any lengths, or a stack', async () => {
  const clouds = file('cloud-stack.npy', floatNpy([2, 2, 2], [0, 0, 1, 0, 3, 4, 4, 4]))
  const twice = file('twice.csv', 'x,y\n0.0,1.0\n1.0,1.0\n0.0,1.0\n1.0,1.0\n')
  const { rows, values } = await jsonOf(['divergence', clouds, '--points', '--stack', '--against', twice])
  assert.equal(short(rows), ['cloud-stack.npy[0]', 'cloud-stack.npy[1]'])
  close(values.flat(), [1, 18], 1e-7)
})

test('a matrix that falls short is still written, and trouble is told by the names of the files', async () => {
  const { code, out, err } = await command(['divergence', ...files, '--epsilon', '0.1', '--max-iterations', '1'])
  assert.equal([code, out.trim().split('\n').length], [3, 4])
  assert.match(err, /first that of .*a.npy and itself/)
  const walls = file(
    'only-stay.npy',
    floatNpy(
      [4, 4],
      Array.from({ length: 16 }, (_, k) => (k % 5 ? Infinity : 0)),
    ),
  )
  const many = file('many-bins.npy', floatNpy([3000, 2], Array(6000).fill(1)))
  const complaints = [
    [[files[0], '--against', files[2], '--cost', walls], /a.npy and .*c.npy: no plan avoids/],
    [[...files, '--plan', file('plan.csv')], /--plan is for one pair/],
    [[...files, '--proof', file('proof.json')], /--proof is for one pair/],
    [[...files, '--out', file('matrix.png')], /write a .csv or .npy file/],
    [[files[0], '--against', files[1], '--out', files[1]], /never overwritten/],
    [[stack], /there is 1; give another file, or add --stack/],
    [[many, '--stack'], /3000×3000; write a .npy file/],
  ]
  for (const [argv, message] of complaints) {
    const refusal = await command(['divergence', ...argv])
    assert.match(refusal.err, message)
    assert.is(refusal.code, 2)
  }
})

test.run()
