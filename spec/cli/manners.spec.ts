// The command's flags for what the library can do, and how it treats the terminal and the disk.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, existsSync, openSync, readFileSync, statSync } from 'node:fs'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { progressBar } from '../../src/cli/progress/bar.js'
import { elapsedSince } from '../../src/cli/progress/clock.js'
import { readArray } from '../../src/io/arrays.js'
import { close } from '../support/assertions.js'
import { command, file, jsonOf } from '../support/command.js'
import { floatNpy } from '../support/file-makers.js'
import { onLine, range } from '../support/fixtures.js'

const MAIN = 'dist/cli/main.js'
const [left, right] = [file('left.csv', '1,0,0'), file('right.csv', '0,0,1')]

test('--cost takes a matrix in place of distances, with walls, square or not', async () => {
  const cost = file('cost.csv', ',a,b,c\na,0,1,9\nb,1,0,1\nc,9,1,0\n')
  close((await jsonOf(['divergence', left, right, '--cost', cost])).value, 9, 1e-7)
  const { barycenter, epsilon } = await jsonOf(['barycenter', left, right, '--cost', cost, '-o', file('mid.csv')]).then(
    async (found) => ({ ...found, barycenter: (await readArray(file('mid.csv'), {})).values }),
  )
  close([...barycenter, epsilon], [0, 1, 0, 0.018], 1e-6)
  assert.is((await command(['certify', file('mid.csv'), left, right, '--cost', cost])).code, 0)
  const oblong = file('oblong.csv', '5,inf\n0.5,0\n3,0\n')
  close((await jsonOf(['barycenter', left, right, '--cost', oblong, '--method', 'ibp'])).barycenter, [1, 0], 1e-9)
  close(
    (await jsonOf(['divergence', right, file('two.csv', '1.0,1.0'), '--cost', oblong, '--method', 'exact'])).value,
    1.5,
    1e-9,
  )
  for (const [flags, message] of [
    [['--cost', cost, '--power', '1'], /leave --power out/],
    [['--cost', file('cube.npy', floatNpy([1, 1, 1], [0]))], /needs a matrix/],
    [['--cost', cost, '-o', cost], /never overwritten/],
  ])
    assert.match((await command(['barycenter', left, right, ...flags])).err, message)
})

test('--plan writes the entropic plan, or the exact one', async () => {
  const coin = file('coin.csv', '1.0,1.0')
  const planBy = async (...argv) =>
    (await command(['divergence', ...argv, '--plan', file('plan.csv')])) &&
    (await readArray(file('plan.csv'), {})).values
  const across = 0.5 / (1 + Math.E)
  close(await planBy(coin, coin, '--epsilon', '1'), [0.5 - across, across, across, 0.5 - across], 1e-9)
  close(await planBy(file('most.csv', '3.0,1.0'), coin, '--method', 'exact'), [0.5, 0.25, 0, 0.25], 1e-9)
})

test('--algorithm paper takes other sweeps to the same answer, and --threads changes nothing', async () => {
  const solved = (...flags) =>
    jsonOf([
      'barycenter',
      file('p.csv', '5,3,1,1'),
      file('q.csv', '1,2,2,7'),
      '--epsilon',
      '0.1',
      '--damping',
      '0.1',
      ...flags,
    ])
  const [usual, paper, alone] = [await solved(), await solved('--algorithm', 'paper'), await solved('--threads', '1')]
  close(paper.barycenter, usual.barycenter, paper.distance + usual.distance)
  // From b = d = 1, the first sweep gives α ∝ Π (Kᵀ(α_k / K 1))^(1 / 2.2).
  const times = (values) =>
    range(4).map((i) => values.reduce((total, x, j) => total + x * Math.exp(-((i - j) ** 2) / 0.9), 0))
  const [p, q] = [
    [5, 3, 1, 1],
    [1, 2, 2, 7],
  ].map((masses) => times(masses.map((mass, i) => mass / times([1, 1, 1, 1])[i])))
  const first = onLine(p.map((x, j) => (x * q[j]) ** (1 / 2.2)))
  close((await solved('--algorithm', 'paper', '--max-iterations', '1')).barycenter, first.masses)
  assert.equal(alone.barycenter, usual.barycenter)
  assert.match(
    (await command(['barycenter', left, right, '--algorithm', 'paper', '--method', 'exact'])).err,
    /cannot be combined with method 'exact'/,
  )
})

test('control codes from a cell, a name or an option never reach the terminal', async () => {
  const odd = 'odd\x1b[2J\x9b\r\nname'
  for (const argv of [
    ['barycenter', file('red.csv', 'x,y\n1,2\n3,\x1b[31mred')],
    ['barycenter', file(`${odd}.csv`, 'x,\x1b[0mn\n1,2\n2,3\n3,1'), '-o', file(`${odd}.npy`)],
    ['barycenter', left, `--${odd.replace('\n', '')}`],
  ]) {
    const { out, err } = await command(argv)
    assert.match(err, /\\u001b/)
    assert.not.match(out + err, /[^\P{Cc}\n]|^name/mu)
  }
})

test('a file that is overwritten keeps its mode', async () => {
  for (const mode of [0o600, 0o664]) {
    chmodSync(file('kept.csv', 'old'), mode)
    await command(['barycenter', left, right, '-o', file('kept.csv')])
    assert.equal(
      [statSync(file('kept.csv')).mode & 0o777, readFileSync(file('kept.csv'), 'utf8').includes('old')],
      [mode, false],
    )
  }
})

test('a failing conform still fails, and writes its report, when its reader has gone', async () => {
  const adapter = [process.execPath, 'spec/conform/scripted-adapter.js', 'doubled']
  const child = spawn(process.execPath, [
    MAIN,
    'conform',
    '--only',
    'ot/uniform/grid',
    '--report',
    file('cut.json'),
    '--',
    ...adapter,
  ])
  child.stdout.destroy()
  assert.equal(await once(child, 'exit'), [1, null])
  assert.is(JSON.parse(readFileSync(file('cut.json'), 'utf8')).ok, false)
})

;(existsSync('/dev/full') ? test : test.skip)('a full disk under standard output is said in words, and exits 2', () => {
  const { status, stderr } = spawnSync(process.execPath, [MAIN, 'barycenter', left, right], {
    stdio: ['ignore', openSync('/dev/full', 'w'), 'pipe'],
    encoding: 'utf8',
  })
  assert.match(stderr, /standard output cannot be written: the disk is full\n$/)
  assert.is(status, 2)
})

test('the phase and the time are shown while the main thread is blocked', async () => {
  const source = `import { startClock } from './dist/cli/progress/clock.js'
    import { terminalOn } from './dist/cli/terminal.js'
    import { readSync } from 'node:fs'
    terminalOn({ stderr: process.stderr }, startClock(false)).status('reading')
    readSync(0, Buffer.alloc(1))`
  const child = spawn(process.execPath, ['--input-type=module', '-e', source])
  assert.match(String((await once(child.stderr, 'data'))[0]), /^reading \(\d+ s\)\n/)
  child.stdin.end('x')
  await once(child, 'exit')
  assert.equal(
    [0.5, 12.7, 135].map((seconds) => elapsedSince(0, seconds)),
    ['', ' (12 s)', ' (2 min 15 s)'],
  )
})

test('the bar gives the time left at the pace so far', () => {
  const [lines, { now }] = [[], performance]
  let seconds = 0
  performance.now = () => 1000 * seconds
  try {
    const onProgress = progressBar({ status: (line) => lines.push(line) }, 'frames')({ index: 1, count: 3 })
    for (const [time, reached] of [
      [0.5, 1],
      [200, 1e-2],
    ]) {
      seconds = time
      onProgress({ iterations: 1, reached, tolerance: 1e-4 })
    }
  } finally {
    performance.now = now
  }
  assert.equal(
    lines.map((line) => line.replace(/█/g, '#').replace(/░/g, '')),
    ['frames: starting', 'frames ####### working', 'frames ########## about 3 minutes left'],
  )
})

test('a problem that will take many minutes says so first, and what to change', async () => {
  const large = file(
    'large.npy',
    floatNpy(
      [400, 400],
      range(160_000).map((i) => +(i === 7)),
    ),
  )
  const errorOf = async (...flags) =>
    (await command(['barycenter', large, large, '-o', file('slow.npy'), '--max-iterations', '1', ...flags])).err
  assert.match(
    await errorOf('--power', '1', '--method', 'ibp'),
    /may take some \d+ (minutes|hours); to be quicker, leave --power out/,
  )
  assert.not.match(await errorOf(), /may take/)
})

test('--version loads no solver', () => {
  const counting = `data:text/javascript,import{register}from"node:module";register("data:text/javascript,export function load(url,context,next){if(/solvers|executors/.test(url))throw Error(url);return next(url,context)}")`
  const statusOf = (...argv) => spawnSync(process.execPath, ['--import', counting, MAIN, ...argv]).status
  assert.equal([statusOf('--version'), statusOf('--help')], [0, 1])
})

test.run()
