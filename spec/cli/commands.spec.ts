import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { Readable } from 'node:stream'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { linesOf } from '../../src/io/encoding.js'
import { close } from '../support/assertions.js'
import { command, file, jsonOf } from '../support/command.js'
import { floatNpy, png } from '../support/file-makers.js'

const [first, middle, last] = ['1,0,0', '0\n1.5\n0', '0 0 9'].map((text, i) => file(`spike${i}.csv`, text))
const REQUEST = JSON.stringify({
  task: 'divergence',
  support: { axes: [[0, 3]] },
  measures: [
    [1, 0],
    [0, 1],
  ],
  epsilon: 1,
})

test('every command has help with examples, and the program a version', async () => {
  for (const name of [[], ['barycenter'], ['divergence'], ['coordinates'], ['voxelize'], ['certify'], ['solve']]) {
    const { code, out } = await command([...name, '--help'])
    assert.match(out, /Examples?:\n.*debiased-sinkhorn/)
    assert.is(code, 0)
  }
  assert.match((await command(['--version'])).out, /^\d+\.\d+\.\d+\n$/)
  assert.is((await command([])).code, 2)
})

test('divergence prints the value alone on standard output, and its ε beside it', async () => {
  const { code, out, err } = await command(['divergence', first, middle, '--index', 'no'])
  close([code, Number(out)], [0, 0.25])
  assert.match(err, /epsilon 0.002 \(the default here/)
  assert.is(
    (await command(['divergence', file('p.csv', '1,2,4'), file('q.csv', '4,1,1'), '--max-iterations', '1'])).code,
    3,
  )
})

test('divergence takes point clouds, with a mass column by name or by number', async () => {
  // The second cloud is the first moved by (3, 4), with one point split in two.
  const here = file('here.csv', 'x,Weight,y\n0,1,0\n1,3,-1\n')
  const there = file('there.csv', 'x,y,mass\n3,4,2\n4,3,5\n4,3,1\n')
  close((await jsonOf(['divergence', here, there, '--points'])).value, 25, 1e-7)
  const bare = [
    [0, 0, 1, 1, -1, 3],
    [3, 4, 1, 4, 3, 3],
  ].map((values, i) => file(`bare${i}.npy`, floatNpy([2, 3], values)))
  close((await jsonOf(['divergence', ...bare, '--points', '--mass', '3'])).value, 25, 1e-7)
  const lists = [
    [0, 1],
    [2, 3],
  ].map((values, i) => file(`list${i}.npy`, floatNpy([2], values)))
  close((await jsonOf(['divergence', ...lists, '--points'])).value, 4, 1e-7)

  const complaints = [
    [[here, bare[0], '--points'], /here.csv has 2 coordinates a point .* but .*bare0.npy has 3/],
    [[here, there, '--points', '--mass', 'w'], /no column "w" for --mass; its columns are x, Weight, y/],
    [[...bare, '--points', '--mass', '4'], /its columns are 1 to 3/],
    [[...lists, '--points', '--mass', '1'], /masses and no coordinates/],
    [[here, there, '--mass', '3'], /add --points/],
    [[here, there, '--points', '--extents', '0:1'], /leave --extents out/],
    [[file('dot.png', png([[[9]]])), there, '--points'], /but it is an image/],
    [[file('cube.npy', floatNpy([1, 1, 1], [1])), there, '--points'], /but it is 1×1×1/],
  ]
  for (const [argv, message] of complaints) assert.match((await command(['divergence', ...argv])).err, message)
})

test('certify says in plain words whether an answer is good, and exits 1 if not', async () => {
  const judge = (candidate, ...more) => command(['certify', candidate, first, last, '--epsilon', '0.01', ...more])
  const [good, bad, unsure, early] = [
    await judge(middle),
    await judge(first),
    await judge(first, '--tolerance', '25'),
    await judge(middle, '--epsilon', '9', '--max-iterations', '1'),
  ]
  assert.equal([good.code, bad.code, unsure.code, early.code], [0, 1, 1, 3])
  assert.match(good.out, /^GOOD: /m)
  // Against spikes at 0 and 1, F is ½ at either of them and ¼ in the middle.
  assert.match(
    bad.out,
    /^NOT GOOD: its objective is 2.49e-1 to 2.51e-1 above the least, and tolerance 0.0001 allows 1.00e-6/m,
  )
  assert.match(unsure.out, /^NOT PROVED: /m)
  const { objective, lowerBound, verdict } = JSON.parse((await judge(first, '--json')).out)
  close([objective, lowerBound], [0.5, 0.25], 1e-7)
  assert.is(verdict, 'bad')
})

test('solve answers each line in turn, whatever the line before was and however the text is saved', async () => {
  const text = `\uFEFF${REQUEST}\r\n \r\n{"task":\r\n{"task":"é"}\r\n\uFEFF${REQUEST}`
  for (const bytes of [Buffer.from(text), Buffer.from(text, 'utf16le')]) {
    for (const input of [[bytes], Array.from(bytes, (byte) => [byte])]) {
      const { code, out } = await command(['solve'], { input })
      const replies = out
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line))
      close([code, replies.length, replies[0].value, replies[3].value], [0, 4, 9, 9])
      assert.match(replies[1].error.message, /not JSON/)
      assert.match(replies[2].error.message, /but is "é"/)
    }
  }
  assert.match((await command(['solve'], { input: ['7'] })).out, /must be a JSON object/)
})

test('a line past the limit is dropped without being held, and the next is read', async () => {
  const lines = []
  for await (const line of linesOf(Readable.from(['abc', 'def', 'g\nok\n'].map((chunk) => Buffer.from(chunk))), 5))
    lines.push(line)
  assert.equal(lines, [undefined, 'ok'])
})

test('as a process, solve replies before its input ends, and leaves quietly when its reader does', async () => {
  const env = { ...process.env, NODE_V8_COVERAGE: process.env.SPEC_COVERAGE }
  const argv = ['--import', './scripts/test/typescript.js', 'src/cli/main.ts', 'solve']
  const child = spawn(process.execPath, argv, { env })
  child.stdin.write(`${REQUEST}\n`)
  close(JSON.parse((await once(child.stdout, 'data'))[0]).value, 9)
  child.stdout.destroy()
  child.stdin.write(`${REQUEST}\n`)
  assert.equal(await once(child, 'exit'), [0, null])
})

test.run()
