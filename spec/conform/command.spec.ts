import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync, rmSync } from 'node:fs'
import { setTimeout as pause } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { test } from 'uvu'
import * as assert from 'uvu/assert'
import { SETS } from '../../src/crosscheck/conform/vector.js'
import { command, file } from '../support/command.js'
import { complaintsOf, readJson } from './support.js'

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url))
const MAIN = pathOf('../../dist/cli/main.js')
const PIDS = file('pids')
const scripted = (behaviour) => ['--', process.execPath, pathOf('scripted-adapter.js'), behaviour, PIDS]

/** Three vectors, of which the adapter misbehaves on the second. */
const THREE = ['--only', 'grid/line', '--skip', 'barycenter,divergence']
const run = (behaviour, flags = []) => command(['conform', ...THREE, ...flags, ...scripted(behaviour)])

async function until(condition) {
  for (let tries = 0; tries < 400 && !condition(); tries++) await pause(25)
  assert.ok(condition())
}

/** A process that has ended stays listed, as a zombie, until someone collects it. */
const isRunning = (pid) => /^\s*[^Z\s]/.test(spawnSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' }).stdout)

async function allEnded() {
  const pids = readFileSync(PIDS, 'utf8').split(' ')
  rmSync(PIDS)
  assert.ok(isRunning(String(process.pid)))
  await until(() => !pids.some(isRunning))
}

test('our own solve passes every set', async () => {
  const { code, out } = await command(['conform', '--set', 'all', '--json', '--', process.execPath, MAIN, 'solve'])
  assert.equal(complaintsOf(JSON.parse(out)), [])
  assert.equal([code, JSON.parse(out).counts.passed], [0, SETS.flatMap((set) => readJson(set).vectors).length])
})

test('all skips the damped set for an adapter that knows no damping, and naming the set holds it to that', async () => {
  const onLine = (sets, behaviour) =>
    command(['conform', '--set', sets, '--only', 'barycenter/debiased/grid/line', ...scripted(behaviour)])
  for (const behaviour of ['undamped', 'strict']) {
    const { code, out } = await onLine('all', behaviour)
    assert.is(code, 0)
    assert.match(out, /1 × the adapter takes no notice of damping; name the set damped/)
    assert.is((await onLine('all,damped', behaviour)).code, 1)
  }
  // It heeds damping, and not rho.
  assert.match((await onLine('all', 'sound')).out, /PASS: 2 passed, 0 failed, 1 skipped/)
})

test('a sound adapter passes, also with a byte-order mark, CRLF and blank lines', async () => {
  for (const behaviour of ['sound', 'windows'])
    assert.equal(await run(behaviour), { code: 0, out: 'PASS: 3 passed, 0 failed, 0 skipped\n', err: '' })
})

const MISHAPS = {
  crash: ['crash', /exited with code 7; its standard error ends:\nTraceback/],
  signal: ['crash', /ended by SIGKILL/],
  mute: ['crash', /closed its output/],
  orphan: ['crash', /exited with code 1$/],
  nan: ['not-finite', /value is NaN/],
  chatter: ['stray-output', /"iteration 10"/],
  flood: ['stray-output', /"y"/],
  twice: ['stray-output', /besides one reply/],
  dict: ['malformed', /one line of JSON, but this is "{'value'/],
  overlong: ['malformed', /an overlong line/],
}

async function isReportedInPlace([behaviour, [failure, message]], flags = []) {
  const { code, out } = await run(behaviour, ['--json', ...flags])
  const { results } = JSON.parse(out)
  assert.equal(
    [code, ...results.map((result) => result.failure ?? result.status)],
    [1, 'passed', failure, 'passed'],
    behaviour,
  )
  assert.match(results[1].message, message)
  if (behaviour === 'hang' || behaviour === 'orphan') await allEnded()
}

for (const mishap of Object.entries(MISHAPS))
  test(`${mishap[0]} is reported on its own vector, and the run goes on`, () => isReportedInPlace(mishap))

test('so are hangs, which wait side by side here', async () => {
  const hangs = {
    hang: ['timeout', /^no reply in 4 s$/],
    unflushed: ['timeout', /flush each reply/],
    'only-chatter': ['stray-output', /working …"/],
  }
  await Promise.all(Object.entries(hangs).map((hang) => isReportedInPlace(hang, ['--timeout', '4'])))
})

test('nothing is left running after a pass, or after Ctrl-C', async () => {
  assert.is((await run('linger')).code, 0)
  await allEnded()
  const runner = spawn(process.execPath, [MAIN, 'conform', ...THREE, ...scripted('hang')], { stdio: 'ignore' })
  await until(() => existsSync(PIDS) && readFileSync(PIDS, 'utf8') !== '')
  runner.kill('SIGINT')
  assert.equal(await once(runner, 'exit'), [null, 'SIGINT'])
  await allEnded()
})

test('the text names each failure, the cause, and a line that replays the smallest', async () => {
  const { code, out } = await command(['conform', '--only', 'uniform/grid', ...scripted('doubled')])
  assert.is(code, 1)
  assert.match(out, /^FAIL core\/ot\/uniform\/grid\/line \(wrong\)\n +value is /)
  assert.match(
    out,
    /Expected: .*\n\nDiagnosis: epsilon-doubled fits (\d+) of \1 failures.\n +ε is off by a factor of 2/,
  )
})

test('the random mode prints a shrunk request that is ready to replay', async () => {
  const { code, out } = await command(['conform', '--random', '100', '--seed', '4', ...scripted('doubled')])
  assert.match(out, /FAIL: \d+ passed, 1 failed, 0 skipped \(seed 4\)\n$/)
  const replayed = JSON.parse(execFileSync('sh', ['-c', out.match(/^ {2}(echo .*)$/m)[1]], { encoding: 'utf8' }))
  assert.ok(code === 1 && out.includes(`value is ${replayed.value}, not`))
})

test('a message that repeats is printed once, without control characters', async () => {
  const { out } = await command(['conform', '--only', 'uniform/matrix/asymmetric', ...scripted('crash')])
  assert.match(out, /\(crash\)\n[^]*Traceback[^]*\(crash, as above\)\n\n/)
  assert.not(out.includes('\u001b'))
})

test('reports are written as JSON and as JUnit', async () => {
  const [json, xml] = [file('report.json'), file('report.XML')]
  await run('crash', ['--report', json, '--report', xml])
  assert.equal(JSON.parse(readFileSync(json, 'utf8')).counts, { passed: 2, failed: 1, skipped: 0 })
  const text = readFileSync(xml, 'utf8')
  assert.match(text, /<testsuite name="[^"]*" tests="3" failures="1" errors="0" skipped="0" time="[\d.]+">/)
  const [all, suite, ...cases] = Array.from(text.matchAll(/ time="(.*?)"/g), ([, seconds]) => Number(seconds))
  assert.ok(all === suite && suite > 0 && Math.abs(cases[0] + cases[1] + cases[2] - suite) <= 0.0021)
  assert.match(text, /<failure type="crash" message="[^"<\n]*&#10; \[31m&#60;index&#62; &#38; &#34;range&#34;">/)
  await run('doubled', ['--report', xml])
  assert.match(readFileSync(xml, 'utf8'), />ε is off by a factor of 2/)
})

test('all skipped exits with 1, and fails in JUnit too', async () => {
  const xml = file('skipped.xml')
  const { code, out } = await run('unsupported', ['--skip', 'product,lebesgue', '--report', xml])
  assert.match(out, /1 × Unsupported: no <uniform>\n\nFAIL: 0 passed, 0 failed, 1 skipped; with everything skipped/)
  assert.match(readFileSync(xml, 'utf8'), /failures="1"[^]*<skipped message=[^]*every vector was skipped/)
  assert.equal([code, (await run('unsupported')).code], [1, 0])
})

test('bad usage and a command that cannot start exit with 2, and write no report', async () => {
  const [report, script] = [file('never.json'), file('adapter.json', 'mine')]
  const cases = [
    [[], /missing required argument/],
    [['--report', report, '--', file('absent')], /cannot start .*no such program/],
    [['--random', '3', '--', file('absent')], /cannot start/],
    [['--', script], /cannot start .*EACCES/],
    [['--set', 'hard', ...scripted('sound')], /a set must be one of/],
    [['--report', file('report.txt'), ...scripted('sound')], /report.txt: a report must end in .json/],
    [['--report', file('absent/report.json'), ...scripted('sound')], /cannot be written/],
    [['--report', script, '--', process.execPath, script], /never overwritten/],
  ]
  for (const [argv, message] of cases) {
    const { code, out, err } = await command(['conform', ...argv])
    assert.match(err, message)
    assert.equal([code, out], [2, ''])
  }
  assert.not(existsSync(report))
  assert.match((await command(['conform', '--help'])).out, /Examples:\n {2}debiased-sinkhorn conform -- /)
})

test('only the random mode loads fast-check', () => {
  const hook = `export const resolve = (name, context, next) => name === 'fast-check' ? Promise.reject(Error('loaded')) : next(name, context)`
  const asUrl = (source) => `data:text/javascript,${encodeURIComponent(source)}`
  const forbidding = asUrl(`import { register } from 'node:module'; register(${JSON.stringify(asUrl(hook))})`)
  const start = (flags) =>
    spawnSync(process.execPath, ['--import', forbidding, MAIN, 'conform', ...flags, ...scripted('sound')], {
      encoding: 'utf8',
    })
  assert.is(start(THREE).status, 0)
  assert.match(start(['--random', '1']).stderr, /Error: loaded/)
})

test.run()
