import { linkSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { zipSync } from 'fflate'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { readArray } from '../../src/io/arrays.js'
import { close } from '../support/assertions.js'
import { command, file, jsonOf } from '../support/command.js'
import { floatNpy, png } from '../support/file-makers.js'
import { range, spike } from '../support/fixtures.js'

/** A 3×5 picture with one bright pixel in its middle row. */
const dot = (column) => spike(15, 5 + column)
const dotPng = (column, [off, lit] = [0, 200]) =>
  png(range(3).map((y) => range(5).map((x) => [dot(column)[5 * y + x] ? lit : off])))
const [left, right] = [file('left.PNG', dotPng(0)), file('right.csv', '0,0,0,0,0\n0,0,0,0,7\n0,0,0,0,0\n')]
const stack = file('stack.npy', floatNpy([2, 3, 5], [...dot(0), ...dot(4)]))

async function fails(argv, message) {
  const { code, out, err } = await command(argv)
  assert.match(err, message)
  assert.equal([code, out], [2, ''])
}

test('files of any format and brightness give the spike between, in every output format', async () => {
  for (const name of ['out.npy', 'out.png', 'out.csv', 'out.tsv', 'out.txt']) {
    const { code, out, err } = await command(['barycenter', left, right, '--weights', '1,3', '--out', file(name)])
    assert.match(out, /debiased barycenter of 2 measures on 3×5 cells, epsilon 0.002 \(the default here/)
    assert.match(
      err,
      /^read \S+left.PNG: PNG of 3×5 cells, bright is mass; \S+right.csv: text of 3×5 cells, no header\n/,
    )
    assert.equal([code, (await readArray(file(name), {})).shape], [0, [3, 5]])
    close((await readArray(file(name), {})).values, dot(3), 1e-6)
  }
})

test('with no --out the masses go to standard output, as a table or as JSON', async () => {
  const { out, err } = await command(['barycenter', stack, '--stack', '--executor', 'reference'])
  close(out.trim().split(/[,\n]/).map(Number), dot(2), 1e-6)
  assert.match(err, /proved within/)
  const { barycenter, ...rest } = await jsonOf(['barycenter', stack, '--stack', '--method', 'ibp', '--epsilon', '1e-3'])
  close(barycenter, dot(2))
  assert.equal(
    { ...rest, gap: 0, iterations: 0, seconds: 0 },
    {
      method: 'ibp',
      epsilon: 0.001,
      tolerance: 1e-9,
      weights: [0.5, 0.5],
      shape: [3, 5],
      converged: true,
      gap: 0,
      iterations: 0,
      seconds: 0,
    },
  )
})

test('the default ε follows the extents and the power', async () => {
  assert.is((await jsonOf(['barycenter', left, right, '--extents', '0:2,-5:5'])).epsilon, 0.2)
  assert.is((await jsonOf(['barycenter', left, right, '--extents', '0:10', '--power', '1'])).epsilon, 0.02)
})

test('--frames writes a strip from the first input to the second', async () => {
  for (const name of ['strip.png', 'strip.csv', 'strip.npy'])
    assert.is((await command(['barycenter', left, right, '--frames', '5', '--out', file(name)])).code, 0)
  const strip = range(75).map((cell) => +[25, 31, 37, 43, 49].includes(cell))
  for (const name of ['strip.png', 'strip.csv']) close((await readArray(file(name), {})).values, strip, 1e-6)
  assert.equal((await readArray(file('strip.npy'), {})).shape, [5, 3, 5])
  close((await readArray(file('strip.npy'), {})).values, range(5).flatMap(dot), 1e-6)
  const rows = await command(['barycenter', file('rows.txt', '1 0 0\n0 0 1\n'), '--stack', '--frames', '3'])
  close(rows.out.trim().split(/[,\n]/).map(Number), [1, 0, 0, 0, 1, 0, 0, 0, 1], 1e-6)
  assert.is((await jsonOf(['barycenter', left, right, '--frames', '2', '--out', file('strip.npy')])).frames, 2)
})

test('a dark drawing gets a hint, and --invert reads it', async () => {
  const dark = [0, 4].map((column) => file(`dark${column}.png`, dotPng(column, [255, 0])))
  assert.match((await command(['barycenter', ...dark])).err, /dark0.png, \S+dark4.png: it is mostly white.*--invert/)
  close((await jsonOf(['barycenter', ...dark, '--invert'])).barycenter, dot(2), 1e-6)
})

test('a solve that falls short exits 3 and still writes its last iterate', async () => {
  const { code, out, err } = await command([
    'barycenter',
    left,
    right,
    '--epsilon',
    '0.5',
    '--max-iterations',
    '2',
    '--out',
    file('short.npy'),
  ])
  assert.is(code, 3)
  assert.match(err, /not converged: after 2 sweeps/)
  assert.match(out, /\(not converged\)/)
  close(
    (await readArray(file('short.npy'), {})).values.reduce((x, y) => x + y),
    1,
  )
})

test('a terminal gets a progress bar, which is wiped at the end', async () => {
  const { err } = await command(['barycenter', left, right, '--epsilon', '0.5', '--out', file('bar.npy')], {
    isTTY: true,
  })
  assert.match(err, /^\r.{3}reading[^]*barycenter: starting.*barycenter [█░]{20} working/s)
  assert.ok(err.endsWith('\r\x1b[K'))
})

test('an input is never overwritten, under any name', async () => {
  symlinkSync(right, file('soft.csv'))
  linkSync(right, file('hard.csv'))
  const before = readFileSync(right, 'utf8')
  for (const out of [right, file('soft.csv'), file('hard.csv')])
    await fails(['barycenter', left, right, '--out', out], /it is the input .*right.csv/)
  assert.is(readFileSync(right, 'utf8'), before)
  assert.not(readdirSync(file('')).some((name) => name.endsWith('.tmp')))
})

test('bad input exits 2 and names the file and the cause', async () => {
  mkdirSync(file('folder.npy'))
  const both = ['barycenter', left, right]
  await fails(['barycenter', left, file('tall.npy', floatNpy([5, 3], dot(0)))], /left.PNG is 3×5 but .*tall.npy is 5×3/)
  await fails(['barycenter', left, file('none.png')], /none.png: it cannot be read: there is no such file/)
  await fails(['barycenter', file('folder.npy')], /it is a folder/)
  await fails(['barycenter', file('a.gif', '')], /a.gif: it is empty/)
  await fails(
    ['barycenter', file('minus.csv', '1,2\n3,-4\n')],
    /minus.csv: the value at \[1, 1\], counting from 0, is -4/,
  )
  await fails(
    ['barycenter', file('gap.npy', floatNpy([2, 1], [1, 0])), '--stack'],
    /gap.npy\[1\]: it is zero everywhere/,
  )
  await fails(['barycenter', left, '--stack'], /left.PNG is one image/)
  await fails(['barycenter', file('list.npy', floatNpy([2], [1, 1])), '--stack'], /one list of 2/)
  await fails(
    ['barycenter', file('two.npz', zipSync({ 'a.npy': floatNpy([1], [1]), 'b.npy': floatNpy([1], [1]) }))],
    /holds 2 arrays .* add --stack/,
  )
  await fails(['barycenter', stack, '--weights', '1,3'], /2 entries for 1 inputs.*add --stack/)
  await fails(['barycenter', stack, '--out', file('volume.png')], /holds two axes, and the result has 3/)
  await fails([...both, '--out', file('no/out.npy')], /cannot be written: there is no such file or folder/)
  await fails([...both, '--out', file('folder.npy')], /not a plain file/)
  await fails([...both, '--out', file('out.jpg')], /must end in one of/)
  await fails([...both, '--weights', '1,-1'], /--weights\[1\] is -1/)
  await fails([...both, '--weights', '1,2,3'], /3 entries for 2 inputs/)
  await fails([...both, '--epsilon', '0,002'], /"0,002" is not a number/)
  await fails([...both, '--epsilon', '0'], /above 0/)
  await fails([...both, '--power', '3'], /at most 2/)
  await fails([...both, '--frames', '1'], /at least 2/)
  await fails([...both, '--frames', '1e9'], /the strip has .* the limit/)
  await fails([...both, left, left, left, '--frames', '3'], /two, three or four inputs, but there are 5/)
  await fails([...both, '--frames', '3', '--weights', '1,1'], /leave --weights out/)
  await fails([...both, '--extents', '1:1'], /two different numbers/)
  await fails([...both, '--extents', '0:1,0:1,0:1'], /3 pairs, but .* has 2 axes/)
  await fails([...both, '--header', 'maybe'], /yes or no/)
  await fails([...both, '--epsilom', '1'], /Did you mean --epsilon/)
  assert.match(
    (await command(['barycenter', stack])).err,
    /is the only input; if its first axis lists measures, add --stack/,
  )
})

test.run()
