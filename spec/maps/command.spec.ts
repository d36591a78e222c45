import { readFileSync } from 'node:fs'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { close } from '../support/assertions.js'
import { command, file, jsonOf } from '../support/command.js'

const source = file('source.csv', 'x,y\n0,0\n1,0\n0,2\n')
// The same points, moved by (5, 1), in another order and with the columns the other way round.
const target = file('target.csv', 'y,x\n3,5\n1,5\n1,6\n')
const [early, late] = [file('early.csv', '1\n3\n0\n0\n0\n'), file('late.csv', '0\n0\n1\n3\n0\n')]
const clouds = ['map', source, target, '--points']

function tableOf(text) {
  const [header, ...rows] = text.trim().split('\n')
  return { header, numbers: rows.flatMap((row) => row.split(',').map(Number)) }
}

test('map writes where each point goes, with a bound, and a proof that verify takes', async () => {
  const { code, out } = await command([...clouds, '--out', file('moved.csv'), '--proof', file('proof.json')])
  assert.is(code, 0)
  assert.match(out, /debiased map of 3 points.*\nroot mean square error under \d/)
  const { header, numbers } = tableOf(readFileSync(file('moved.csv'), 'utf8'))
  assert.is(header, 'x,y')
  close(numbers, [5, 1, 6, 1, 5, 3], 1e-6)
  assert.is((await command(['verify', file('proof.json')])).code, 0)
})

test('--at maps other points, matched by name, and claims no bound', async () => {
  const argv = [...clouds, '--at', file('new.csv', 'y,x\n0.5,2\n-1,0\n'), '--epsilon', '1']
  const { images, mapError, value } = await jsonOf(argv)
  close(images.flat(), [7, 1.5, 5, 0], 1e-6)
  close(value, 26, 1e-6)
  assert.is(mapError, undefined)
  assert.match((await command(argv)).err, /no bound on the error/)
})

test('the plain map at a huge ε sends everything to the mean', async () => {
  const { images } = await jsonOf([...clouds, '--method', 'plain', '--epsilon', '1e12'])
  close(
    images.flat(),
    Array(3)
      .fill([16 / 3, 5 / 3])
      .flat(),
    1e-9,
  )
})

test('on a grid each row holds a cell and its image', async () => {
  const argv = ['map', early, late, '--extents', '0:4', '--epsilon', '1']
  const { header, numbers } = tableOf((await command(argv)).out)
  assert.is(header, 'x1,to_x1')
  close(numbers, [0, 2, 1, 3, 2, 4, 3, 5, 4, 6], 1e-6)
  close((await jsonOf([...argv, '--at', file('between.csv', '0.5\n1.25\n')])).images.flat(), [2.5, 3.25], 1e-6)
})

test('a solve that falls short still writes its map', async () => {
  const other = file('other.csv', 'x,y\n0,0\n3,1\n')
  const { code, out } = await command(['map', source, other, '--points', '--max-iterations', '1'])
  assert.is(code, 3)
  assert.is(tableOf(out).numbers.length, 6)
})

test('bad arguments are refused with their cause', async () => {
  for (const [argv, message] of [
    [['map', early], /the files hold 1; give two/],
    [['map', early, late, '--cost', early], /leave --cost out/],
    [['map', early, late, '--extents', '4:0'], /--extents that rise/],
    [['map', early, late, '--at', source], /at has dimension 2 and the measures 1/],
    [[...clouds, '--out', file('map.png')], /a map is no picture/],
    [[...clouds, '--at', file('kept.csv', 'x,y\n1,1\n'), '--out', file('kept.csv')], /never overwritten/],
  ]) {
    const { code, err } = await command(argv)
    assert.match(err, message)
    assert.is(code, 2)
  }
})

test.run()
