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

test('a bound round a wall prints what it assumes', async () => {
  const { code, out } = await command(['verify', 'spec/proof/version-1/walls.json'])
  assert.match(out, /^the transport value .*\nPROVED.*\nAssumed: some plan avoids the forbidden moves/)
  assert.is(code, 0)
})

test('a file that is no proof, and a proof that cannot be written, are refused before any work', async () => {
  await fails(['verify', a], /proved-a.txt: it is not JSON/)
  await fails(['verify', file('empty.json', '{}')], /empty.json: a proof must be an object/)
  await fails(['verify', file('absent.json')], /no such file/)
  const odd = { ...read('spec/proof/version-1/walls.json'), gap: 'small' }
  await fails(['verify', file('odd.json', JSON.stringify(odd))], /gap must be a number/)
  const never = file('never.json')
  await fails(['barycenter', a, b, '--proof', a], /never overwritten/)
  await fails(['barycenter', a, b, '--proof', file('same.txt'), '--out', file('same.txt')], /name two files/)
  await fails(['barycenter', a, b, '--proof', never, '--frames', '3'], /for one barycenter/)
  await fails(['barycenter', a, b, '--proof', never, '--points'], /a free support has no proof/)
  for (const name of ['barycenter', 'divergence'])
    await fails([name, a, b, '--proof', never, '--method', 'sharp'], /sharp has no bound/)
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
