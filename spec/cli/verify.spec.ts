import { existsSync, readFileSync } from 'node:fs'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { close } from '../support/assertions.js'
import { command, file, jsonOf } from '../support/command.js'

const [a, b] = [file('proved-a.txt', '4 2 1 0 0\n'), file('proved-b.txt', '0 0 1 3 4\n')]
const read = (path) => JSON.parse(readFileSync(path, 'utf8'))

async function written(...argv) {
  const { code, err } = await command([...argv, '--proof', file('proof.json')])
  assert.is(code, 0, err)
  assert.match(err, /wrote .*proof.json, which the checker proves within/)
  return file('proof.json')
}

async function fails(argv, message) {
  const { code, err } = await command(argv)
  assert.match(err, message)
  assert.is(code, 2)
}

test('every result with a bound writes a proof that verify accepts', async () => {
  const runs = [
    ...['debiased', 'ibp', 'product', 'exact'].map((method) => [
      ['barycenter', '--method', method],
      new RegExp(`^the ${method} barycenter of 2 measures.*\nPROVED: its objective`),
    ]),
    [['divergence', '--power', '1'], /^the Sinkhorn divergence 0.6.*\nPROVED: it is within/],
    [['divergence', '--method', 'exact'], /^the exact transport cost 0.5\d*\nPROVED/],
  ]
  for (const [argv, said] of runs) {
    const { code, out } = await command(['verify', await written(...argv, a, b)])
    assert.match(out, said)
    assert.is(code, 0)
  }
})

test('a proof file stands alone, in any encoding, and a changed answer fails it', async () => {
  const proof = read(await written('barycenter', a, b, '--epsilon', '0.05'))
  close(proof.problem.measures[0], [4 / 7, 2 / 7, 1 / 7, 0, 0])
  const utf16 = file('utf16.json', Buffer.from(`\uFEFF${JSON.stringify(proof, null, 2)}\r\n`, 'utf16le'))
  const { proved, gap } = await jsonOf(['verify', utf16])
  assert.ok(proved && gap <= proof.gap && proof.gap <= 1.1 * gap)
  assert.is((await command(['verify', utf16, '--tolerance', '1e-12'])).code, 1)

  const forged = { ...proof, answer: proof.answer.toReversed() }
  const { code, out } = await command(['verify', file('forged.json', JSON.stringify(forged))])
  assert.match(out, /NOT PROVED: .* was claimed/)
  assert.is(code, 1)
  assert.is((await command(['verify', file('modest.json', JSON.stringify({ ...forged, gap: undefined }))])).code, 0)
})

test('PROVED and exit code 0 are for a claim that rests on nothing', async () => {
  const { code, out } = await command(['verify', 'spec/proof/version-1/walls.json'])
  assert.match(out, /^the transport value .*\nPROVED[^\n]*\n$/)
  assert.is(code, 0)

  // As floats, 0.1 + 0.2 exceeds 0.15 + 0.15, and that sliver costs 1e30 to move.
  const inputs = [file('rooms-a.txt', '0.1 0.2 0.7\n'), file('rooms-b.txt', '0.15 0.15 0.7\n')]
  const options = ['--cost', file('rooms.csv', '0,1,1e30\n1,0,1e30\n1e30,1e30,0\n'), '--epsilon', '1']
  const solved = await command(['divergence', ...inputs, ...options, '--proof', file('rooms.json')])
  assert.match(
    solved.err,
    /warning: the bounds are conditional: .*no plan avoids[^]*only conditionally[^]*conditionally within/,
  )
  assert.is((await jsonOf(['divergence', ...inputs, ...options])).assumptions.length, 1)
  const checked = await command(['verify', file('rooms.json')])
  assert.match(
    checked.out,
    /\nCONDITIONAL: for the problem as given, it is within \S+e\+13 .*\nUnder the condition.*\nCondition: with the masses/,
  )
  assert.not.match(checked.out, /PROVED/)
  assert.is(checked.code, 4)
  const { proved, verdict } = await jsonOf(['verify', file('rooms.json')])
  assert.equal([proved, verdict], [false, 'conditional'])
  assert.is((await command(['verify', file('rooms.json'), '--tolerance', '1e-30'])).code, 1)

  const judged = await command(['certify', inputs[0], inputs[1], ...options, '--tolerance', '0.1'])
  assert.match(judged.out, /\nCONDITIONALLY GOOD/)
  assert.is(judged.code, 4)
})

test('a file that claims nothing gets its bound and no verdict', async () => {
  const wrong = file(
    'unclaimed.json',
    JSON.stringify({ ...read('spec/proof/version-1/walls.json'), answer: 1e9, gap: undefined }),
  )
  const { code, out } = await command(['verify', wrong])
  assert.match(out, /\nBound: it is within 1.0\de\+9 of the true value.\nNo claim was checked/)
  assert.not.match(out, /PROVED/)
  assert.is(code, 0)
  assert.is((await jsonOf(['verify', wrong])).proved, false)
  assert.is((await command(['verify', wrong, '--tolerance', '1'])).code, 1)
})

test('the command warns when a default tolerance is relaxed so far that little is proved', async () => {
  const ramps = [1, -1].map((slope) =>
    file(`ramp${slope}.txt`, `${Array.from({ length: 80 }, (_, i) => 100 + slope * i).join(' ')}\n`),
  )
  const warningAt = async (epsilon) =>
    (await command(['barycenter', ...ramps, '--method', 'ibp', '--epsilon', epsilon])).err
  assert.match(await warningAt('1e-8'), /warning: little has been proved/)
  assert.not.match(await warningAt('1e-4'), /warning/)
})

test('a file that is no proof, and a proof that cannot be written, are refused before any work', async () => {
  await fails(['verify', a], /proved-a.txt: it is not JSON/)
  await fails(['verify', file('empty.json', '{}')], /empty.json: a proof must be an object/)
  await fails(['verify', file('absent.json')], /no such file/)
  const odd = { ...read('spec/proof/version-1/walls.json'), gap: 'small' }
  await fails(['verify', file('odd.json', JSON.stringify(odd))], /gap must be a number/)
  const twice = readFileSync('spec/proof/version-1/walls.json', 'utf8').replace('"epsilon"', '"epsilon":9,"epsilon"')
  await fails(['verify', file('twice.json', twice)], /"epsilon" is given twice/)
  const never = file('never.json')
  await fails(['barycenter', a, b, '--proof', a], /never overwritten/)
  await fails(['barycenter', a, b, '--proof', file('same.txt'), '--out', file('same.txt')], /name two files/)
  await fails(['barycenter', a, b, '--proof', never, '--frames', '3'], /--proof cannot be combined with --frames/)
  await fails(['barycenter', a, b, '--proof', never, '--points'], /--proof cannot be combined with --points/)
  for (const name of ['barycenter', 'divergence'])
    await fails([name, a, b, '--proof', never, '--method', 'sharp'], /proof cannot be combined with method 'sharp'/)
  assert.not(existsSync(never))
})

test('solve writes an infinite bound as a string, which no reader takes for 0', async () => {
  const request = {
    task: 'barycenter',
    support: {
      cost: [
        [0, 'Infinity'],
        ['Infinity', 0],
      ],
    },
    measures: [
      [0.5, 0.5],
      [0.9, 0.1],
    ],
    epsilon: 1,
    maxIterations: 1,
  }
  assert.is(JSON.parse((await command(['solve'], { input: [JSON.stringify(request)] })).out).error.last.gap, 'Infinity')
})

test.run()
